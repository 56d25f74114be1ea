/*
 * test_distributions.c
 *	  The distribution tests that every method in the table must pass.  Each is
 *	  also run on a method with a planted bias, which it must catch.
 */
#include <math.h>

#include <gsl/gsl_randist.h>

#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"

#define MAX_PICKS 4000

typedef struct Size
{
	uint64_t n;
	uint64_t N;
} Size;

#define assert_method_fits(p_value, method, size)                              \
	assert_fits(p_value, "%s, %ju of %ju", (method)->name,                     \
				(uintmax_t) (size).n, (uintmax_t) (size).N)

static uint64_t picks[MAX_PICKS];

static void
draw_sorted(const SampleMethod *method, Size size, Rng *rng)
{
	draw_sample(method, size.n, size.N, rng, picks);
	if (method->order != SAMPLE_ASCENDING)
		sort_sample(picks, size.n);
}

/* Every (N/n)th record from a random start: fair to records, not to subsets. */
static uint64_t
next_systematic(Sampler *sampler)
{
	uint64_t *stride = sampler->state;

	if (*stride != 0)
		return sampler_pick_after(sampler, *stride - 1);
	*stride = sampler->N / sampler->n;
	return sampler_pick_after(sampler, rng_below(&sampler->rng, *stride));
}

/* Algorithm D's proposal, never rejected and with its low bits as they come. */
static uint64_t
next_uncorrected(Sampler *sampler)
{
	double fraction =
		1 - pow(rng_open_unit(&sampler->rng), 1 / (double) sampler->n);

	return sampler_pick_after(
		sampler,
		(uint64_t) (fraction * (double) (sampler->N - sampler->n + 1)));
}

/* Algorithm S, a twentieth too eager. */
static uint64_t
next_eager(Sampler *sampler)
{
	uint64_t skip = 0;

	while (rng_below(&sampler->rng, 20 * (sampler->N - skip)) >=
		   21 * sampler->n)
		skip++;
	return sampler_pick_after(sampler, skip);
}

static const SampleMethod systematic = {.state_size = sizeof(uint64_t),
										.next = next_systematic};
static const SampleMethod uncorrected = {.next = next_uncorrected};
static const SampleMethod eager = {.next = next_eager};

static uint64_t
choose(uint64_t N, uint64_t n)
{
	uint64_t result = 1;

	for (uint64_t i = 0; i < n && result > 0; i++)
		result = result * (N - i) / (i + 1);
	return result;
}

/* Numbers the subsets by the combinatorial number system. */
static double
subsets_p(const SampleMethod *method, Size size)
{
	Histogram subsets = histogram_create(choose(size.N, size.n));
	Rng rng = seeded(1);

	for (size_t trial = 0; trial < 30000 + 10 * subsets.cells; trial++)
	{
		uint64_t rank = 0;

		draw_sorted(method, size, &rng);
		for (uint64_t i = 0; i < size.n; i++)
			rank += choose(picks[i], i + 1);
		histogram_count(&subsets, rank);
	}
	return histogram_finish(&subsets);
}

/* The last three reach rejection in D and Z, and sorting in auto. */
static void
all_subsets_are_equally_likely(void **unused)
{
	static const Size sizes[] = {{1, 2},  {3, 6},	{7, 9}, {4, 12},
								 {3, 41}, {1, 100}, {2, 70}};

	(void) unused;
	for_each_method(method)
	{
		for (size_t i = 0; i < lengthof(sizes); i++)
			assert_method_fits(subsets_p(method, sizes[i]), method, sizes[i]);
	}
	assert_caught(subsets_p(&systematic, (Size){3, 6}));
	assert_caught(subsets_p(&uncorrected, (Size){3, 6}));
	assert_caught(subsets_p(&eager, (Size){3, 6}));
}

static double
sequences_p(const SampleMethod *method)
{
	Histogram sequences = histogram_create(5 * 4 * 3);
	Rng rng = seeded(2);

	for (int trial = 0; trial < 30000; trial++)
	{
		uint64_t second;
		uint64_t third;

		/* Each pick's rank among the positions that were left. */
		draw_sample(method, 3, 5, &rng, picks);
		second = picks[1] - (picks[0] < picks[1]);
		third = picks[2] - (picks[0] < picks[2]) - (picks[1] < picks[2]);
		histogram_count(&sequences, (picks[0] * 4 + second) * 3 + third);
	}
	return histogram_finish(&sequences);
}

static void
all_orders_are_equally_likely_when_shuffled(void **unused)
{
	(void) unused;
	for_each_method(method)
	{
		if (method->order == SAMPLE_SHUFFLED)
			assert_fits(sequences_p(method), "%s", method->name);
	}
	assert_caught(sequences_p(&floyd_method));
}

/*
 * Each of the n + 1 gaps has the distribution f(s) of the first.  Their fixed
 * sum costs the statistic about one degree of freedom.
 */
static double
gaps_p(const SampleMethod *method, Size size, int trials)
{
	Histogram gaps = histogram_create(size.N - size.n + 1);
	Rng rng = seeded(3);

	for (size_t s = 1; s < gaps.cells; s++)
		gaps.weights[s] = gaps.weights[s - 1] * (double) (gaps.cells - s) /
						  (double) (size.N - s);
	for (int trial = 0; trial < trials; trial++)
	{
		draw_sorted(method, size, &rng);
		histogram_count(&gaps, picks[0]);
		for (uint64_t i = 1; i < size.n; i++)
			histogram_count(&gaps, picks[i] - picks[i - 1] - 1);
		histogram_count(&gaps, size.N - 1 - picks[size.n - 1]);
	}
	return histogram_finish(&gaps);
}

/* How many picks fall into the first third of the range. */
static double
balance_p(const SampleMethod *method, Size size, int trials)
{
	Histogram counts = histogram_create(size.n + 1);
	unsigned third = (unsigned) size.N / 3;
	Rng rng = seeded(4);

	for (unsigned k = 0; k <= size.n; k++)
		counts.weights[k] = gsl_ran_hypergeometric_pdf(
			k, third, (unsigned) size.N - third, (unsigned) size.n);
	for (int trial = 0; trial < trials; trial++)
	{
		uint64_t count = 0;

		draw_sample(method, size.n, size.N, &rng, picks);
		for (uint64_t i = 0; i < size.n; i++)
			count += picks[i] < third;
		histogram_count(&counts, count);
	}
	return histogram_finish(&counts);
}

static void
check_larger_sample(const SampleMethod *method, Size size, int trials)
{
	assert_method_fits(gaps_p(method, size, trials), method, size);
	assert_method_fits(balance_p(method, size, trials), method, size);
}

static void
larger_samples_have_the_right_gaps_and_balance(void **unused)
{
	static const Size sizes[] = {{60, 3000}, {100, 1300}, {100, 150}};

	(void) unused;
	for_each_method(method)
	{
		for (size_t i = 0; i < lengthof(sizes); i++)
			check_larger_sample(method, sizes[i], 1500);
	}
	assert_caught(gaps_p(&systematic, sizes[0], 1500));
	assert_caught(gaps_p(&uncorrected, sizes[2], 1500));
	assert_caught(balance_p(&systematic, sizes[0], 1500));
	assert_caught(balance_p(&eager, sizes[1], 1500));
}

/* Around half full, the bitmap's limit, the radix sort's, and one batch. */
static void
auto_fits_on_both_sides_of_its_switches(void **unused)
{
	static const Size sizes[] = {{500, 1000},	 {501, 1000},	{200, 6400},
								 {200, 6401},	 {47, 5000},	{48, 5000},
								 {1024, 65536},	 {1025, 65537}, {1000, 1000003},
								 {4000, 128001}, {4000, 4100}};

	(void) unused;
	for (size_t i = 0; i < lengthof(sizes); i++)
		check_larger_sample(&auto_method, sizes[i], 3000);
}

/* Seven bits of the picks, from the given one up; N is a power of two. */
static double
bits_p(const SampleMethod *method, Size size, int lowest_bit)
{
	Histogram values = histogram_create(128);
	Rng rng = seeded(5);

	for (uint64_t count = 0; count < 6000; count += size.n)
	{
		draw_sample(method, size.n, size.N, &rng, picks);
		for (uint64_t i = 0; i < size.n; i++)
			histogram_count(&values, (picks[i] >> lowest_bit) % 128);
	}
	return histogram_finish(&values);
}

static void
check_bits(const SampleMethod *method, uint64_t n)
{
	int bits = method->population_bits;
	Size size = {n, UINT64_C(2) << (bits - 1)};

	/* The lowest, those where integer and floating point meet, the highest. */
	assert_method_fits(bits_p(method, size, 0), method, size);
	assert_method_fits(bits_p(method, size, bits - 31), method, size);
	assert_method_fits(bits_p(method, size, bits - 7), method, size);
}

static void
all_bits_are_even_at_the_largest_population(void **unused)
{
	(void) unused;
	for_each_method(method)
	{
		for (uint64_t n = 1; n <= 3 && !is_linear(method); n++)
			check_bits(method, n);
	}
	check_bits(&auto_method, 3000);
	check_bits(&with_replacement_method, 1);
	check_bits(&with_replacement_method, 3000);
	assert_caught(bits_p(&uncorrected, (Size){1, UINT64_C(1) << 53}, 0));
}

/* A multiset is a subset of N + n - 1 places, with a multinomial weight. */
static double
multisets_p(const SampleMethod *method, Size size)
{
	Histogram multisets = histogram_create(choose(size.N + size.n - 1, size.n));
	uint64_t sequences = (uint64_t) pow((double) size.N, (double) size.n);
	Rng rng = seeded(6);

	for (size_t i = 0; i < multisets.cells; i++)
		multisets.weights[i] = 0;
	for (uint64_t trial = 0; trial < sequences + 100000; trial++)
	{
		uint64_t rank = 0;

		/* First every sequence once, for the weights; then the samples. */
		for (uint64_t i = 0, digits = trial; i < size.n; i++, digits /= size.N)
			picks[i] = digits % size.N;
		if (trial < sequences)
			sort_sample(picks, size.n);
		else
			draw_sample(method, size.n, size.N, &rng, picks);

		for (uint64_t i = 0; i < size.n; i++)
			rank += choose(picks[i] + i, i + 1);
		if (trial < sequences)
			multisets.weights[rank]++;
		else
			histogram_count(&multisets, rank);
	}
	return histogram_finish(&multisets);
}

static void
draws_with_replacement_are_independent(void **unused)
{
	static const Size sizes[] = {{1, 7}, {3, 5}, {6, 3}, {12, 2}, {2, 40}};

	(void) unused;
	for (size_t i = 0; i < lengthof(sizes); i++)
		assert_method_fits(multisets_p(&with_replacement_method, sizes[i]),
						   &with_replacement_method, sizes[i]);
	assert_caught(multisets_p(&auto_method, sizes[4]));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(all_subsets_are_equally_likely),
		cmocka_unit_test(all_orders_are_equally_likely_when_shuffled),
		cmocka_unit_test(larger_samples_have_the_right_gaps_and_balance),
		cmocka_unit_test(auto_fits_on_both_sides_of_its_switches),
		cmocka_unit_test(all_bits_are_even_at_the_largest_population),
		cmocka_unit_test(draws_with_replacement_are_independent),
	};

	return cmocka_run_group_tests_name("distributions", tests, NULL, NULL);
}
