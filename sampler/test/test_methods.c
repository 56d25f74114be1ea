/*
 * test_methods.c
 *	  What every sample must satisfy, and what each method may cost.
 */
#include <math.h>

#include "sampler/fisher_yates.h"
#include "sampler/sparse_fisher_yates.h"
#include "sampler/test/harness.h"

#define MAX_PICKS 100000

static uint64_t picks[MAX_PICKS];
static uint64_t other_picks[MAX_PICKS];

/* From 1 to 2^bits, with every magnitude equally likely. */
static uint64_t
random_size(Rng *rng, int bits)
{
	return 1 + (rng_next(rng) >> (63 - rng_below(rng, bits)));
}

static void
check_sample(const SampleMethod *method, uint64_t n, uint64_t N, Rng *rng)
{
	bool repeats = method == &with_replacement_method;

	draw_sample(method, n, N, rng, picks);
	if (method->order != SAMPLE_ASCENDING)
		sort_sample(picks, n);
	for (uint64_t i = 0; i < n; i++)
	{
		if (picks[i] > N - 1 || (i > 0 && (repeats ? picks[i] < picks[i - 1]
												   : picks[i] <= picks[i - 1])))
			fail_msg("%s, %ju of %ju: pick %ju is %ju", method->name,
					 (uintmax_t) n, (uintmax_t) N, (uintmax_t) i,
					 (uintmax_t) picks[i]);
	}
}

static void
samples_are_in_range_distinct_and_in_order(void **unused)
{
	Rng rng = seeded(1);

	(void) unused;
	for_each_method(method)
	{
		for (uint64_t N = 1; N <= 66; N++)
		{
			for (uint64_t n = 0; n <= N; n++)
				check_sample(method, n, N, &rng);
		}
		for (int trial = 0; trial < 300; trial++)
		{
			uint64_t N = random_size(
				&rng, is_linear(method) ? 18 : method->population_bits);
			uint64_t n = random_size(
				&rng, method == &c_method || method == &y_method ? 8 : 11);

			check_sample(method, n < N ? n : N, N, &rng);
			check_sample(method, n, n + random_size(&rng, 6) - 1, &rng);
		}
	}
	for (int trial = 0; trial < 1000; trial++)
	{
		uint64_t n = random_size(&rng, 14);

		check_sample(&auto_method, n, n + random_size(&rng, 24), &rng);
		check_sample(&with_replacement_method, n, random_size(&rng, 64), &rng);
	}
}

static void
names_ignore_case_and_limits_are_inclusive(void **unused)
{
	(void) unused;
	for_each_method(method)
	{
		uint64_t limit = UINT64_C(2) << (method->population_bits - 1);

		assert_ptr_equal(sample_method_named(method->name), method);
		assert_true(sample_method_serves(method, limit));
		assert_true(limit == 0 || !sample_method_serves(method, limit + 1));
		assert_int_equal(sample_method_serves(method, 0), limit == 0);
	}
	assert_ptr_equal(sample_method_named("FISHER_Yates"), &fisher_yates_method);
	assert_null(sample_method_named(""));
	assert_null(sample_method_named("sg_"));
	assert_null(sample_method_named("autos"));
}

static void
check_variates(const SampleMethod *method, double n, double N, double least,
			   double most)
{
	const int trials = 20;
	Rng rng = seeded(2);
	double mean;

	rng_variates_drawn = 0;
	for (int trial = 0; trial < trials; trial++)
		draw_sample(method, (uint64_t) n, (uint64_t) N, &rng, picks);
	mean = (double) rng_variates_drawn / trials;
	if (mean < least || mean > most)
		fail_msg("%s drew %g variates, not %g to %g", method->name, mean, least,
				 most);
}

static void
sequential_methods_draw_their_papers_variates(void **unused)
{
	const double n = 2000;
	const double N = 100000;

	(void) unused;
	check_variates(&s_method, n, N, 0.999 * N, N);
	check_variates(&a_method, n, N, n - 1, n);
	check_variates(&b_method, n, N, n - 1, n);
	check_variates(&c_method, n, N, n * (n + 1) / 2, n * (n + 1) / 2);
	check_variates(&d_method, n, N, n, n * (1 + 3 * n / N));
	check_variates(&d_method, n, 1e9, n, n + 1);
	check_variates(&d_method, n, n, 0, 0);
	check_variates(&d_geometric_method, n, N, n, n + 4 * log(n));
	check_variates(&sg_method, n, N, n, n + 10 * sqrt(n));
	check_variates(&sg_star_method, n, N, 3 * n, 3 * n + 10 * sqrt(n));
	check_variates(&hidden_shuffle_method, n, N, n * (1 + n / N),
				   n * (1 + 3 * n / N));
	check_variates(&with_replacement_method, n, N, n, n);

	/* A binomial or hypergeometric variate takes several of ours, at any N. */
	for (int exponent = 5; exponent <= 17; exponent += 12)
	{
		check_variates(&beta_binomial_method, n, pow(10, exponent), n, 10 * n);
		check_variates(&hypergeometric_method, n, pow(10, exponent), n, 10 * n);
		check_variates(&auto_method, n, pow(10, exponent), n, 1.03 * n);
	}
}

static void
other_methods_draw_their_papers_variates(void **unused)
{
	const double n = 500;
	const double N = 200000;
	const double entries = n * log(N / n);

	(void) unused;
	/* For each record that enters: a skip and a victim, and in L a key. */
	check_variates(&r_method, n, N, N - n, N - n);
	check_variates(&x_method, n, N, 1.96 * entries, 2.04 * entries);
	check_variates(&y_method, n, N, 1.96 * entries, 2.04 * entries);
	check_variates(&z_method, n, N, 1.96 * entries, 2.06 * entries);
	check_variates(&l_method, n, N, 2.94 * entries, 3.06 * entries);

	check_variates(&fisher_yates_method, n, 2 * n, n, n);
	check_variates(&sparse_fisher_yates_method, n, 2 * n, n, n);
	check_variates(&floyd_method, n, 2 * n, n, n);
	check_variates(&membership_method, n, 2 * n, 0.98 * 2 * n * log(2),
				   1.02 * 2 * n * log(2));
}

static void
memory_is_what_the_table_says(void **unused)
{
	const uint64_t n = 3000;
	const uint64_t N = 100000;
	Rng rng = seeded(3);

	(void) unused;
	for_each_method(method)
	{
		size_t bytes =
			draw_sample(method, n, N, &rng, picks) - method->state_size;

		if (method->memory == SAMPLE_MEMORY_NONE)
			assert_int_equal(bytes, 0);
		else if (method == &fisher_yates_method)
			assert_int_equal(bytes, 4 * (N + n));
		else if (method->memory == SAMPLE_MEMORY_ARRAY)
			assert_in_range(bytes, 8 * n, 9 * n);
		else
			assert_in_range(bytes, 16 * n, 64 * n);
	}
}

/* Each of these would spend seconds to years inside one call. */
static void
long_calls_can_be_interrupted(void **unused)
{
	static const struct
	{
		const SampleMethod *method;
		double n;
		double N;
	} cases[] = {
		{&s_method, 2, 1e15},
		{&a_method, 2, 1e15},
		{&b_method, 1e6, 1e15},
		{&c_method, 1e12, 1e15},
		{&sg_method, 1e6, 1e15},
		{&sg_star_method, 1e12, 1e15},
		{&hidden_shuffle_method, 1e14, 1e15},
		{&r_method, 2, 1e15},
		{&x_method, 2, 1e15},
		{&y_method, 1e4, 1e15},
		{&z_method, 3e4, 1e15},
		{&l_method, 3e4, 1e15},
		{&fisher_yates_method, 2, 1e7},
		{&floyd_method, 1e6, 1e15},
	};

	(void) unused;
	for (size_t i = 0; i < lengthof(cases); i++)
	{
		Watch watch = {.interrupt_at = 3};
		Sampler sampler = {.method = cases[i].method,
						   .rng = seeded(4),
						   .n = (uint64_t) cases[i].n,
						   .N = (uint64_t) cases[i].N};

		assert_true(is_interrupted(&sampler, &watch));
		assert_true(cases[i].n - (double) sampler.n <= 1);
	}
}

static void
sparse_shuffle_is_the_array_shuffle_and_ignores_n(void **unused)
{
	(void) unused;
	for (uint64_t N = 1; N <= MAX_PICKS; N *= 10)
	{
		Rng dense = seeded(N);

		draw_sample(&fisher_yates_method, N, N, &dense, other_picks);
		for (uint64_t n = N; n > 0; n /= 3)
		{
			Rng sparse = seeded(N);

			draw_sample(&sparse_fisher_yates_method, n, N, &sparse, picks);
			assert_memory_equal(picks, other_picks, n * sizeof(uint64_t));
		}
	}
}

static void
sparse_shuffle_stays_within_its_forecast(void **unused)
{
	Rng rng = seeded(5);

	(void) unused;
	for (int trial = 0; trial < 300; trial++)
	{
		Watch watch = {0};
		SamplerHost host = watched_host(&watch);
		SparseShuffle shuffle;

		sparse_shuffle_init(&shuffle, random_size(&rng, 15), &host);
		while (shuffle.remaining > 0)
		{
			uint64_t draws = 1 + rng_below(&rng, shuffle.remaining);
			size_t forecast = sparse_shuffle_peak_bytes(&shuffle, draws);

			watch.peak_bytes = watch.bytes;
			while (draws-- > 0)
				sparse_shuffle_next(&shuffle, &rng);
			assert_in_range(forecast, watch.peak_bytes, 8 * watch.peak_bytes);
		}
		assert_int_equal(shuffle.moved.count, 0);
		sparse_shuffle_free(&shuffle);

		sparse_shuffle_init(&shuffle, UINT64_MAX, &host);
		assert_int_equal(sparse_shuffle_peak_bytes(&shuffle, UINT64_MAX),
						 SIZE_MAX);
	}
}

/* Runs a sample on the deck, and says whether it was interrupted. */
static bool
deal_from(Deck *deck, uint64_t n, uint64_t N, uint64_t interrupt_at)
{
	Watch watch = {.interrupt_at = interrupt_at};
	Sampler sampler = {.method = &fisher_yates_method,
					   .rng = seeded(6),
					   .n = n,
					   .N = N,
					   .deck = deck};

	return is_interrupted(&sampler, &watch);
}

static void
deck_is_kept_and_restored(void **unused)
{
	const uint64_t N = 200000;
	Watch watch = {0};
	Deck deck = {.host = watched_host(&watch)};
	uint64_t checks;

	(void) unused;
	assert_false(deal_from(&deck, 10, 100, 0));
	assert_false(deal_from(&deck, 1000, N, 0));

	/* Filling it again would check for interrupts. */
	checks = watch.checks;
	assert_true(checks > 0);
	assert_false(deal_from(&deck, 1000, N - 1, 0));
	assert_false(deal_from(&deck, N, N, 0));
	assert_int_equal(watch.checks, checks);

	assert_true(deal_from(&deck, N, N, 1));
	assert_false(deal_from(&deck, 1000, N, 0));
	for (uint64_t i = 0; i < N; i++)
		assert_int_equal(deck.cards[i], i);
	host_release(&deck.host, deck.cards);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(samples_are_in_range_distinct_and_in_order),
		cmocka_unit_test(names_ignore_case_and_limits_are_inclusive),
		cmocka_unit_test(sequential_methods_draw_their_papers_variates),
		cmocka_unit_test(other_methods_draw_their_papers_variates),
		cmocka_unit_test(memory_is_what_the_table_says),
		cmocka_unit_test(long_calls_can_be_interrupted),
		cmocka_unit_test(sparse_shuffle_is_the_array_shuffle_and_ignores_n),
		cmocka_unit_test(sparse_shuffle_stays_within_its_forecast),
		cmocka_unit_test(deck_is_kept_and_restored),
	};

	return cmocka_run_group_tests_name("methods", tests, NULL, NULL);
}
