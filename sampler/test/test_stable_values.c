/*
 * test_stable_values.c
 *	  The values of stable_random(): their distribution, and listing the least.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "sampler/stable_values.h"
#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"

#define TRIALS 60000
#define lengthof(array) (sizeof(array) / sizeof((array)[0]))

typedef double (*Values)(int64_t key, int64_t seed);

/* Runs of five from these cross zero or a block's edge, or end the range. */
static const int64_t starts[] = {
	-2, 1, 6, 1000000, (INT64_C(1) << 40) - 2, INT64_MIN, INT64_MAX - 4};

static double
of_integer(int64_t key, int64_t seed)
{
	StableWalk walk;
	double value = 0;

	stable_walk_init(&walk, seed);
	stable_walk_to(&walk, key, &value);
	return value;
}

static double
of_text(int64_t key, int64_t seed)
{
	char text[40];
	int length = snprintf(text, sizeof(text), "user %" PRId64, key);

	return stable_value_of_text(text, (size_t) length, seed);
}

static const Values kinds[] = {of_integer, of_text};

/* These three are uniform, but one value in 16 is taken from a neighbour. */
static double
leaning_on_key(int64_t key, int64_t seed)
{
	return of_integer(of_text(key, seed) < 1.0 / 16 ? key ^ 1 : key, seed);
}

static double
leaning_on_seed(int64_t key, int64_t seed)
{
	return of_integer(key, of_text(key, seed) < 1.0 / 16 ? seed ^ 1 : seed);
}

static double
leaning_on_sign(int64_t key, int64_t seed)
{
	return of_integer(of_text(key, seed) < 1.0 / 16 ? ~key : key, seed);
}

static uint64_t
cell_of(double value, int cells)
{
	assert_true(value > 0 && value < 1);
	return (uint64_t) (value * cells);
}

static double
uniform_p(Values values, int64_t key, int64_t key_step, int64_t seed_step)
{
	Histogram histogram = histogram_create(500);

	for (int64_t i = 0; i < TRIALS; i++)
		histogram_count(
			&histogram,
			cell_of(values(key + i * key_step, i * seed_step), 500));
	return histogram_finish(&histogram);
}

static void
values_are_uniform(void **unused)
{
	(void) unused;
	for (size_t k = 0; k < lengthof(kinds); k++)
	{
		for (size_t i = 0; i < lengthof(starts); i++)
			assert_fits(uniform_p(kinds[k], starts[i], 0, 1), "key %" PRId64,
						starts[i]);
		assert_fits(uniform_p(kinds[k], -TRIALS / 2, 1, 0), "%s", "all keys");
		assert_fits(uniform_p(kinds[k], 0, INT64_C(1) << 22, 0), "%s",
					"sparse keys");
	}
}

/* Over many seeds, the pair of a key's value and another's. */
static double
pairs_p(Values values, int64_t key, int64_t other_key, int64_t seed_step)
{
	Histogram pairs = histogram_create(144);

	for (int64_t seed = -TRIALS; seed < TRIALS; seed += 2)
		histogram_count(&pairs,
						cell_of(values(key, seed), 12) * 12 +
							cell_of(values(other_key, seed + seed_step), 12));
	return histogram_finish(&pairs);
}

/* The same over many keys, for one seed. */
static double
pairs_of_seed_p(Values values, int64_t key_step, int64_t seed_step)
{
	Histogram pairs = histogram_create(144);

	for (int64_t key = 0; key < INT64_C(2) * TRIALS; key += 2)
		histogram_count(
			&pairs, cell_of(values(key, 42), 12) * 12 +
						cell_of(values(key + key_step, 42 + seed_step), 12));
	return histogram_finish(&pairs);
}

static void
neighbouring_keys_are_independent(void **unused)
{
	(void) unused;
	for (size_t k = 0; k < lengthof(kinds); k++)
	{
		for (size_t i = 0; i < lengthof(starts); i++)
			assert_fits(pairs_p(kinds[k], starts[i], starts[i] + 1, 0),
						"key %" PRId64, starts[i]);
		assert_fits(pairs_p(kinds[k], 6, ~6, 0), "%s", "complements");
		assert_fits(pairs_p(kinds[k], 6, -6, 0), "%s", "negatives");
		assert_fits(pairs_of_seed_p(kinds[k], 1, 0), "%s", "one seed");
	}
	assert_caught(pairs_p(leaning_on_key, 6, 7, 0));
	assert_caught(pairs_p(leaning_on_sign, 6, ~6, 0));
	assert_caught(pairs_of_seed_p(leaning_on_key, 1, 0));
}

static void
neighbouring_seeds_are_independent(void **unused)
{
	(void) unused;
	for (size_t k = 0; k < lengthof(kinds); k++)
	{
		for (size_t i = 0; i < lengthof(starts); i++)
			assert_fits(pairs_p(kinds[k], starts[i], starts[i], 1),
						"key %" PRId64, starts[i]);
		assert_fits(pairs_p(kinds[k], 7, 6, 1), "%s", "equal sums");
		assert_fits(pairs_of_seed_p(kinds[k], 0, 1), "%s", "two seeds");
	}
	assert_caught(pairs_p(leaning_on_seed, 6, 6, 1));
	assert_caught(pairs_of_seed_p(leaning_on_seed, 0, 1));
}

static double
orders_p(Values values, int64_t start)
{
	Histogram orders = histogram_create(120);

	for (int64_t seed = 0; seed < TRIALS / 2; seed++)
	{
		double five[5];
		uint64_t order = 0;

		for (int i = 0; i < 5; i++)
		{
			five[i] = values(start + i, seed);
			order *= (uint64_t) i + 1;
			for (int j = 0; j < i; j++)
				order += five[j] < five[i];
		}
		histogram_count(&orders, order);
	}
	return histogram_finish(&orders);
}

static void
every_order_of_five_is_equally_likely(void **unused)
{
	(void) unused;
	for (size_t k = 0; k < lengthof(kinds); k++)
		for (size_t i = 0; i < lengthof(starts); i++)
			assert_fits(orders_p(kinds[k], starts[i]), "key %" PRId64,
						starts[i]);
	assert_caught(orders_p(leaning_on_key, 6));
}

/* The keys from first to last whose values are at most limit; up to 4,096. */
static size_t
list_keys(int64_t seed, int64_t first, int64_t last, double limit,
		  int64_t *keys)
{
	StableWalk walk;
	size_t count = 0;

	stable_walk_init(&walk, seed);
	stable_walk_limit(&walk, limit);
	for (int64_t key = first;; key++)
	{
		double value;

		if (!stable_walk_to(&walk, key, &value))
			key = stable_walk_last_above(&walk);
		else if (value <= limit)
		{
			assert_true(count < 4096);
			keys[count++] = key;
		}
		if (key >= last)
			return count;
	}
}

static void
listing_finds_what_a_scan_does(void **unused)
{
	static int64_t keys[4096];

	(void) unused;
	for (int64_t seed = 0; seed < 140; seed++)
	{
		int64_t start = starts[(size_t) seed % lengthof(starts)];
		int64_t first = start > 0 ? start - 3000 : start;
		double limit = pow(0.5, (double) (seed % 10));
		size_t count = list_keys(seed, first, first + 3004, limit, keys);
		size_t found = 0;

		for (int i = 0; i <= 3004; i++)
			if (of_integer(first + i, seed) <= limit)
				assert_int_equal(keys[found++], first + i);
		assert_int_equal(found, count);
	}
}

/* How many keys of a large range lie below mean / size, and where they lie. */
static double
least_values_p(int bits, double mean, double *places_p)
{
	static int64_t keys[4096];
	Histogram counts = histogram_create(40);
	Histogram places = histogram_create(64);
	int64_t size = INT64_C(3) << bits;

	for (size_t count = 1; count < counts.cells; count++)
		counts.weights[count] = counts.weights[count - 1] * 5 / (double) count;
	for (int64_t seed = 0; seed < 5000; seed++)
	{
		size_t count = list_keys(seed, -size / 3, size / 3 * 2 - 1,
								 mean / (double) size, keys);

		histogram_count(&counts, count);
		for (size_t i = 0; i < count; i++)
			histogram_count(&places,
							(uint64_t) ((keys[i] + size / 3) / (size / 64)));
	}
	*places_p = histogram_finish(&places);
	return histogram_finish(&counts);
}

static void
the_least_of_many_keys_are_a_poisson_process(void **unused)
{
	double places_p;

	(void) unused;
	for (int bits = 20; bits <= 60; bits += 20)
	{
		assert_fits(least_values_p(bits, 5, &places_p), "%d bits", bits);
		assert_fits(places_p, "places among %d bits", bits);
	}
	assert_caught(least_values_p(20, 5.4, &places_p));
}

static void
a_walk_may_meet_keys_in_any_order(void **unused)
{
	Rng rng = seeded(1);
	StableWalk walk;
	uint64_t key = 0;

	(void) unused;
	stable_walk_init(&walk, 7);
	for (int i = 0; i < TRIALS; i++)
	{
		double limit = i % 2 ? 1 : rng_open_unit(&rng);
		double value;
		double found;

		key ^= rng_next(&rng) >> rng_below(&rng, 64);
		value = of_integer((int64_t) key, 7);
		stable_walk_limit(&walk, limit);
		if (stable_walk_to(&walk, (int64_t) key, &found))
			assert_true(found == value);
		else
			assert_true(value > limit);
	}
}

/* Among 2^62 keys, some values are tiny. */
static void
rounding_hides_no_value_at_its_own_limit(void **unused)
{
	static int64_t keys[4096];

	(void) unused;
	for (int64_t seed = 0; seed < 6200; seed++)
	{
		int bits = (int) (seed % 62);
		size_t count =
			list_keys(seed, 0, INT64_C(2) << bits, ldexp(1, -bits), keys);

		for (size_t i = 0; i < count; i++)
			assert_int_equal(list_keys(seed, keys[i], keys[i],
									   of_integer(keys[i], seed), &keys[i]),
							 1);
	}
}

static void
only_one_spelling_has_an_integers_value(void **unused)
{
	static const struct
	{
		const char *text;
		int64_t key;
		bool is_same;
	} cases[] = {{"0", 0, true},
				 {"17", 17, true},
				 {"-17", -17, true},
				 {"9223372036854775807", INT64_MAX, true},
				 {"-9223372036854775808", INT64_MIN, true},
				 {"9223372036854775808", INT64_MIN, false},
				 {"-9223372036854775809", INT64_MAX, false},
				 {"18446744073709551617", 1, false},
				 {"-0", 0, false},
				 {"-", 0, false},
				 {"", 0, false},
				 {"017", 17, false},
				 {"+17", 17, false},
				 {"17 ", 17, false}};

	(void) unused;
	for (size_t i = 0; i < lengthof(cases); i++)
		assert_int_equal(stable_value_of_text(cases[i].text,
											  strlen(cases[i].text),
											  3) == of_integer(cases[i].key, 3),
						 cases[i].is_same);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(values_are_uniform),
		cmocka_unit_test(neighbouring_keys_are_independent),
		cmocka_unit_test(neighbouring_seeds_are_independent),
		cmocka_unit_test(every_order_of_five_is_equally_likely),
		cmocka_unit_test(listing_finds_what_a_scan_does),
		cmocka_unit_test(the_least_of_many_keys_are_a_poisson_process),
		cmocka_unit_test(a_walk_may_meet_keys_in_any_order),
		cmocka_unit_test(rounding_hides_no_value_at_its_own_limit),
		cmocka_unit_test(only_one_spelling_has_an_integers_value),
	};

	return cmocka_run_group_tests_name("stable values", tests, NULL, NULL);
}
