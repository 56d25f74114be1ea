/*
 * test_ends.c
 *	  The first and last position, and the two where the range is halved, on
 *	  every path of every method.  A test of the whole distribution can miss
 *	  that one position in a thousand is gone.  test_rare_events.c has the ends
 *	  of long skips.
 */
#include <math.h>

#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"

#define MAX_PICKS 4000

/* How often each position should be picked; half or twice that is caught. */
#define EXPECTED_HITS 300

typedef struct Size
{
	uint64_t n;
	uint64_t N;
} Size;

static uint64_t picks[MAX_PICKS];

/* The least p, over those positions, of the number of samples that have it. */
static double
ends_p(const SampleMethod *method, Size size)
{
	const uint64_t N = size.N;
	const uint64_t ends[] = {0, (N - 1) / 2, (N - 1) / 2 + 1, N - 1};
	double absent = method == &with_replacement_method
						? pow(1 - 1 / (double) N, (double) size.n)
						: 1 - (double) size.n / (double) N;
	uint64_t trials = (uint64_t) (EXPECTED_HITS / fmin(absent, 1 - absent));
	Histogram presence[lengthof(ends)];
	Rng rng = seeded(1);
	double least_p = 1;

	for (size_t end = 0; end < lengthof(ends); end++)
	{
		presence[end] = histogram_create(2);
		presence[end].weights[0] = absent;
		presence[end].weights[1] = 1 - absent;
	}
	for (uint64_t trial = 0; trial < trials; trial++)
	{
		draw_sample(method, size.n, N, &rng, picks);
		for (size_t end = 0; end < lengthof(ends); end++)
		{
			bool present = false;

			for (uint64_t i = 0; i < size.n; i++)
				present |= picks[i] == ends[end];
			histogram_count(&presence[end], present);
		}
	}
	for (size_t end = 0; end < lengthof(ends); end++)
		least_p = fmin(least_p, histogram_finish(&presence[end]));
	return least_p;
}

static void
check_ends(const SampleMethod *method, const Size *sizes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		assert_fits(ends_p(method, sizes[i]), "%s, %ju of %ju", method->name,
					(uintmax_t) sizes[i].n, (uintmax_t) sizes[i].N);
}

static void
every_method_reaches_the_ends(void **unused)
{
	static const Size sizes[] = {
		/* A last pick alone; D's rejection, and Z's from 22 n on */
		{1, 100},
		{2, 101},
		{10, 500},
		/* On both sides of D's handover to A, and of Z's threshold */
		{10, 130},
		{10, 131},
		{10, 220},
		{10, 221},
		/* Binomial and hypergeometric variates by rejection; a radix sort */
		{120, 1001},
		/* Dense, and so dense that SG's first pass takes every position */
		{50, 100},
		{90, 100},
	};

	(void) unused;
	for_each_method(method)
	{
		check_ends(method, sizes, lengthof(sizes));
	}
	check_ends(&with_replacement_method, sizes, lengthof(sizes));
}

static void
every_path_of_auto_reaches_the_ends(void **unused)
{
	static const Size sizes[] = {
		/* A bitmap of picks or of omissions, whose last word is full or not */
		{48, 1536},
		{48, 1473},
		{100, 128},
		{100, 129},
		/* Insertion; radix passes on whole offsets, and on their top bits */
		{47, 1537},
		{48, 1537},
		{1024, 65536},
		{1024, 65537},
		/* Split into parts of each kind */
		{1025, 4001},
		{3000, 4000},
		{1025, 40001},
	};

	(void) unused;
	check_ends(&auto_method, sizes, lengthof(sizes));
}

/* Planted: half the samples leave out the last position. */
static void
start_short_of_last(Sampler *sampler)
{
	sampler->N -= rng_below(&sampler->rng, 2);
	auto_method.start(sampler);
}

/* Planted: half the samples leave out the first. */
static void
start_past_first(Sampler *sampler)
{
	sampler->passed = rng_below(&sampler->rng, 2);
	sampler->N -= sampler->passed;
	d_method.start(sampler);
}

static void
a_slighted_end_is_caught(void **unused)
{
	SampleMethod short_of_last = auto_method;
	SampleMethod past_first = d_method;

	(void) unused;
	short_of_last.start = start_short_of_last;
	past_first.start = start_past_first;
	assert_caught(ends_p(&short_of_last, (Size){48, 1538}));
	assert_caught(ends_p(&past_first, (Size){10, 500}));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_method_reaches_the_ends),
		cmocka_unit_test(every_path_of_auto_reaches_the_ends),
		cmocka_unit_test(a_slighted_end_is_caught),
	};

	return cmocka_run_group_tests_name("ends", tests, NULL, NULL);
}
