/*
 * test_skips.c
 *	  Algorithms D and Z against f(s): where they reject, on both sides of each
 *	  switch, and from one skip to the next, which shares a variate with it.
 */
#include <math.h>

#include "sampler/algorithm_d.h"
#include "sampler/algorithm_z.h"
#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"
#include "sampler/variates/ziggurat.h"

#define GRID 24
#define TRIALS 150000

/* records is N for Algorithm D, and t for Algorithm Z. */
typedef struct Case
{
	uint64_t n;
	uint64_t records;
} Case;

typedef struct Process
{
	bool reservoir;
	void (*two_skips)(Case start, Rng *rng, uint64_t skips[2]);
} Process;

/* 1 - F(skip - 1), from the definition. */
static double
probability_of_at_least(bool reservoir, Case at, uint64_t skip)
{
	double n = (double) at.n;
	double records = (double) at.records;
	double product = 1;

	for (uint64_t i = 0; i < at.n && i < skip; i++)
	{
		double j = (double) i;

		if (skip < at.n)
			product *= 1 - n / (reservoir ? records + 1 + j : records - j);
		else if (reservoir)
			product *= (records - j) / (records + (double) skip - j);
		else
			product *= (records - (double) skip - j) / (records - j);
	}
	return product;
}

/* A random point of the skip's own step of F: uniform if the skip fits f. */
static uint64_t
grid_cell(bool reservoir, Case at, uint64_t skip, Rng *rng)
{
	double top = probability_of_at_least(reservoir, at, skip);
	double bottom = probability_of_at_least(reservoir, at, skip + 1);

	assert_true(top > bottom);
	return (uint64_t) (GRID * (bottom + (top - bottom) * rng_open_unit(rng)));
}

/* The least p of the first skip, of the second, and of the pair. */
static double
skips_p(Process process, Case start)
{
	Histogram firsts = histogram_create(GRID);
	Histogram seconds = histogram_create(GRID);
	Histogram pairs = histogram_create(GRID * GRID);
	Rng rng = seeded(1);

	for (int trial = 0; trial < TRIALS; trial++)
	{
		uint64_t skips[2];
		uint64_t first;
		uint64_t second;
		Case after = start;

		process.two_skips(start, &rng, skips);
		after.n -= !process.reservoir;
		after.records += process.reservoir ? skips[0] + 1 : -(skips[0] + 1);
		first = grid_cell(process.reservoir, start, skips[0], &rng);
		second = grid_cell(process.reservoir, after, skips[1], &rng);
		histogram_count(&firsts, first);
		histogram_count(&seconds, second);
		histogram_count(&pairs, first * GRID + second);
	}
	return fmin(fmin(histogram_finish(&firsts), histogram_finish(&seconds)),
				histogram_finish(&pairs));
}

static void
check_cases(Process process, const Case *cases, size_t count)
{
	for (size_t i = 0; i < count; i++)
		assert_fits(skips_p(process, cases[i]), "n = %ju with %ju records",
					(uintmax_t) cases[i].n, (uintmax_t) cases[i].records);
}

static void
skips_of_d(Case start, Rng *rng, uint64_t skips[2])
{
	AlgorithmD state;

	algorithm_d_init(&state, start.n, start.records);
	skips[0] = algorithm_d_skip(&state, rng);
	skips[1] = algorithm_d_skip(&state, rng);
}

static void
skips_of_d_geometric(Case start, Rng *rng, uint64_t skips[2])
{
	Watch watch = {0};
	Sampler sampler = {.method = &d_geometric_method,
					   .host = watched_host(&watch),
					   .rng = *rng,
					   .n = start.n,
					   .N = start.records};

	sampler_start(&sampler);
	skips[0] = sampler_next(&sampler);
	skips[1] = sampler_next(&sampler) - skips[0] - 1;
	sampler_finish(&sampler);
	*rng = sampler.rng;
}

static void
skips_of_z(Case start, Rng *rng, uint64_t skips[2])
{
	AlgorithmZ state;

	algorithm_z_init(&state, start.n, start.records);
	skips[0] = algorithm_z_skip(&state, rng);
	skips[1] = algorithm_z_skip(&state, rng);
	assert_int_equal(state.seen, start.records + skips[0] + skips[1] + 2);
}

/* Planted: the first skip comes from h, as if step D4 always rejected. */
static void
skips_of_squeeze(Case start, Rng *rng, uint64_t skips[2])
{
	double fraction = 1 - pow(rng_open_unit(rng), 1 / (double) start.n);

	skips[0] = (uint64_t) (fraction * (double) (start.records - start.n + 1));
	skips[1] =
		algorithm_a_skip(start.n - 1, start.records - skips[0] - 1, rng, NULL);
}

/* Planted: the first skip comes from g, never rejected. */
static void
skips_of_envelope(Case start, Rng *rng, uint64_t skips[2])
{
	AlgorithmZ state;

	skips[0] = (uint64_t) ((double) start.records *
						   expm1(rng_exponential(rng) / (double) start.n));
	algorithm_z_init(&state, start.n, start.records + skips[0] + 1);
	skips[1] = algorithm_z_skip(&state, rng);
}

/* Planted: each skip is right, but one pair in 20 shares its variates. */
static void
skips_that_share(Case start, Rng *rng, uint64_t skips[2])
{
	Rng before = *rng;

	skips[0] = algorithm_a_skip(start.n, start.records, rng, NULL);
	skips[1] = algorithm_a_skip(start.n - 1, start.records - skips[0] - 1,
								rng_below(rng, 20) == 0 ? &before : rng, NULL);
}

static const Case sequential_cases[] = {
	/* On both sides of the handover to A, and of that to the last pick */
	{2, 26},
	{2, 27},
	{3, 39},
	{3, 40},
	{50, 650},
	{50, 651},
	/* With n below and above the skip, in step D4 */
	{5, 100},
	{30, 900},
	{1000000, 14000000},
	{UINT64_C(1) << 48, MAX_EXACT_COUNT},
	/* On both sides of redrawing the low bits, and at the limit */
	{3, (1 << 27) - 1},
	{3, 1 << 27},
	{4, MAX_EXACT_COUNT},
};

static void
d_fits(void **unused)
{
	(void) unused;
	check_cases((Process){false, skips_of_d}, sequential_cases,
				lengthof(sequential_cases));
	assert_caught(skips_p((Process){false, skips_of_squeeze}, (Case){50, 651}));
	assert_caught(skips_p((Process){false, skips_that_share}, (Case){50, 651}));
}

static void
d_geometric_fits(void **unused)
{
	(void) unused;
	check_cases((Process){false, skips_of_d_geometric}, sequential_cases,
				lengthof(sequential_cases));
}

static void
z_fits(void **unused)
{
	static const Case cases[] = {
		/* From a fresh reservoir, and up to and across the threshold */
		{1, 1},
		{1, 21},
		{1, 22},
		{2, 2},
		{2, 43},
		{2, 44},
		{40, 40},
		{40, 860},
		{40, 879},
		{40, 880},
		/* With n below and above the skip */
		{5, 150},
		{1000000, 22000000},
		{UINT64_C(1) << 50, UINT64_C(1) << 55},
		/* On both sides of redrawing the low bits, and far beyond */
		{4, (1 << 28) - 1},
		{4, 1 << 28},
		{20, UINT64_C(1) << 48},
	};

	(void) unused;
	check_cases((Process){true, skips_of_z}, cases, lengthof(cases));
	assert_caught(skips_p((Process){true, skips_of_envelope}, (Case){40, 880}));
}

static void
z_saturates(void **unused)
{
	static const Case cases[] = {{1, 1},
								 {3, UINT64_C(1) << 60},
								 {INT64_MAX - 9, INT64_MAX - 5},
								 {1, UINT64_MAX}};
	Rng rng = seeded(2);

	(void) unused;
	for (size_t trial = 0; trial < 1000 * lengthof(cases); trial++)
	{
		Case start = cases[trial % lengthof(cases)];
		uint64_t seen = start.records;
		uint64_t skip;
		AlgorithmZ state;

		algorithm_z_init(&state, start.n, seen);
		while ((skip = algorithm_z_skip(&state, &rng)) != ALGORITHM_Z_NEVER)
		{
			assert_true(skip < INT64_MAX - seen);
			seen += skip + 1;
			assert_int_equal(state.seen, seen);
		}
		assert_int_equal(algorithm_z_skip(&state, &rng), ALGORITHM_Z_NEVER);
	}
}

/* This state's first word is 0, which gives the least variate there is. */
static void
z_is_quick_with_the_least_variate(void **unused)
{
	(void) unused;
	for (uint64_t n = 1; n <= 3; n++)
	{
		Rng rng = {{0, UINT64_C(0x9E3779B97F4A7C15), 12345, 0}};
		AlgorithmZ state;

		algorithm_z_init(&state, n, n);
		assert_true(algorithm_z_skip(&state, &rng) >=
					(ALGORITHM_Z_THRESHOLD - 1) * n);
	}
}

/* Also for skips so long that the sequential search restarts its sum. */
static void
both_searches_invert_a_variate_alike(void **unused)
{
	const SkipLaw laws[] = {
		sequential_skip_law(3, 1000), sequential_skip_law(500, 600),
		reservoir_skip_law(1, 5, 300), reservoir_skip_law(40, 900, UINT64_MAX)};
	SkipLaw long_law = sequential_skip_law(2, 130000000);
	Watch watch = {0};
	SamplerHost host = watched_host(&watch);
	Rng one = seeded(3);
	Rng other = one;
	int long_skips = 0;

	(void) unused;
	for (size_t trial = 0; trial < 40000; trial++)
	{
		SkipLaw law = laws[trial % lengthof(laws)];

		assert_int_equal(search_sequentially(law, &one, NULL),
						 search_by_newton(law, &other, &host));
	}
	while (long_skips < 3)
	{
		uint64_t skip = search_by_newton(long_law, &other, &host);

		if (skip >> TRUSTED_SKIP_BITS != 0)
		{
			assert_int_equal(search_sequentially(long_law, &one, NULL), skip);
			long_skips++;
		}
		one = other;
	}
}

/* At this scale the seven lowest bits are redrawn. */
static double
redrawn_bits_p(uint64_t cells, uint64_t max_skip)
{
	const uint64_t block = 128000;
	Histogram histogram = histogram_create(cells);
	Rng rng = seeded(4);

	for (int trial = 0; trial < 100000; trial++)
		histogram_count(&histogram,
						redraw_low_bits(&rng, block + 5, 0x1p32, max_skip) -
							block);
	return histogram_finish(&histogram);
}

static void
low_bits_are_redrawn_evenly_and_in_range(void **unused)
{
	Rng rng = seeded(5);

	(void) unused;
	assert_int_equal(redraw_low_bits(&rng, 12345, 0x1p26 - 1, UINT64_MAX),
					 12345);
	assert_fits(redrawn_bits_p(128, UINT64_MAX), "%s", "a whole block");
	assert_fits(redrawn_bits_p(10, 128009), "%s", "the last block");
	assert_caught(redrawn_bits_p(128, 128126));
}

/* No histogram could show that 2^50 skips are uneven, so count the draws. */
static void
only_long_skips_take_a_variate_for_their_low_bits(void **unused)
{
	void (*const processes[])(Case, Rng *, uint64_t *) = {
		skips_of_d, skips_of_d_geometric, skips_of_z};

	(void) unused;
	for (size_t i = 0; i < 2 * lengthof(processes); i++)
	{
		bool is_long = i % 2;
		Rng rng = seeded(6);
		uint64_t skips[2];

		rng_variates_drawn = 0;
		processes[i / 2]((Case){1 << 20, UINT64_C(1) << (is_long ? 47 : 45)},
						 &rng, skips);
		assert_int_equal(rng_variates_drawn, is_long ? 5 : 3);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(d_fits),
		cmocka_unit_test(d_geometric_fits),
		cmocka_unit_test(z_fits),
		cmocka_unit_test(z_saturates),
		cmocka_unit_test(z_is_quick_with_the_least_variate),
		cmocka_unit_test(both_searches_invert_a_variate_alike),
		cmocka_unit_test(low_bits_are_redrawn_evenly_and_in_range),
		cmocka_unit_test(only_long_skips_take_a_variate_for_their_low_bits),
	};

	return cmocka_run_group_tests_name("skips", tests, NULL, NULL);
}
