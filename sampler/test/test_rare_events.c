/*
 * test_rare_events.c
 *	  What long skips do once in 2^26 draws, reached by forcing the variate.
 */
#include <float.h>
#include <math.h>

#include "sampler/base/falling_ratio.h"
#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"
#include "sampler/variates/skip_search.h"
#include "sampler/variates/ziggurat.h"
#include "sampler/with_replacement.h"

#define TRIALS 100000

/* Forced gaps span twice this, so that no block of low bits is cut short. */
#define WINDOW 32

/* A generator that gives this word first, and then random ones. */
static Rng
starting_with(uint64_t word, Rng *source)
{
	Rng rng;

	rng_split(source, &rng);
	rng.state[3] = rotate_left(word - rng.state[0], 64 - 23) - rng.state[0];
	return rng;
}

static Rng
with_uniform(double variate, Rng *source)
{
	return starting_with((uint64_t) (variate * 0x1p64), source);
}

/* For a variate that the ziggurat's narrowest layers return at once. */
static Rng
with_small_exponential(double variate, Rng *source)
{
	const unsigned layer = ZIGGURAT_LAYERS - 2;
	uint64_t word = (uint64_t) (variate / ziggurat_width[layer] * 0x1p64);

	assert_true(variate < ziggurat_width[layer + 1]);
	return starting_with(word - word % ZIGGURAT_LAYERS + layer, source);
}

/* The greatest word leads to the tail; the rest is left to chance. */
static Rng
with_exponential_above(double least, Rng *source)
{
	for (;;)
	{
		Rng rng = starting_with(-(uint64_t) ZIGGURAT_LAYERS, source);
		Rng copy = rng;

		if (rng_exponential(&copy) > least)
			return rng;
	}
}

/* Planted: even low bits, as if a whole position lay ahead for a repeat. */
static uint64_t
next_with_even_low_bits(Sampler *sampler)
{
	SortedDraws *draws = sampler->state;
	uint64_t room = sampler->N - 1 - draws->position;
	double n = (double) sampler->n;
	double reach = draws->fraction -
				   (double) room * expm1(-rng_exponential(&sampler->rng) / n);

	draws->fraction = reach - floor(reach);
	draws->position += redraw_low_bits(&sampler->rng, (uint64_t) reach,
									   (double) room / n, room);
	return draws->position;
}

static const SampleMethod even_low_bits = {.state_size = sizeof(SortedDraws),
										   .next = next_with_even_low_bits};

/*
 * How far the second of two draws is from the first, when it is near.  Half of
 * the first's position is ahead on average, so a repeat has half the weight.
 * Hidden Shuffle turns a repeat into one of the last two positions.
 */
static double
close_pairs_p(const SampleMethod *method, uint64_t N)
{
	Histogram gaps = histogram_create(WINDOW);
	Rng source = seeded(1);

	gaps.weights[0] = 0.5;
	for (int trial = 0; trial < TRIALS; trial++)
	{
		Watch watch = {0};
		Sampler sampler = {
			.method = method, .host = watched_host(&watch), .n = 2, .N = N};
		uint64_t first;
		uint64_t second;

		rng_split(&source, &sampler.rng);
		sampler_start(&sampler);
		first = sampler_next(&sampler);
		sampler.rng = with_small_exponential(rng_open_unit(&source) * 2 *
												 WINDOW / (double) (N - first),
											 &source);
		second = sampler_next(&sampler);
		sampler_finish(&sampler);

		if (method == &hidden_shuffle_method && second >= N - 2)
			second = first;
		if (second - first < WINDOW)
			histogram_count(&gaps, second - first);
	}
	return histogram_finish(&gaps);
}

static void
long_gaps_leave_repeats_their_share(void **unused)
{
	(void) unused;
	for (int bits = 25; bits <= 31; bits += 2)
	{
		uint64_t N = UINT64_C(1) << bits;

		assert_fits(close_pairs_p(&with_replacement_method, N),
					"with_replacement, 2 of 2^%d", bits);
		assert_fits(close_pairs_p(&hidden_shuffle_method, N),
					"hidden_shuffle, 2 of 2^%d", bits);
	}
	assert_caught(close_pairs_p(&even_low_bits, UINT64_C(1) << 27));
}

/*
 * A gap near 2^62 has no fraction at all.  The next draw is made to land in the
 * first block of four positions.
 */
static double
after_a_huge_gap_p(bool trust_the_fraction)
{
	Histogram outcomes = histogram_create(4);
	Rng source = seeded(2);

	outcomes.weights[0] = 0.5;
	for (int trial = 0; trial < TRIALS; trial++)
	{
		SortedDraws draws = {0};
		uint64_t first = sorted_draws_next(&draws, 4, UINT64_MAX, &source);
		uint64_t n = (UINT64_MAX - first) / (UINT64_C(3) << 26);
		Rng rng = with_small_exponential(0, &source);

		if (trust_the_fraction)
			draws.fraction_is_coarse = false;
		histogram_count(&outcomes,
						sorted_draws_next(&draws, n, UINT64_MAX, &rng) - first);
	}
	return histogram_finish(&outcomes);
}

static void
repeats_keep_their_share_when_a_gap_has_no_fraction(void **unused)
{
	(void) unused;
	assert_fits(after_a_huge_gap_p(false), "%s", "four positions");
	assert_caught(after_a_huge_gap_p(true));
}

static uint64_t
first_pick(const SampleMethod *method, uint64_t n, uint64_t N, Rng rng)
{
	uint64_t picks[2];

	draw_sample(method, n, N, &rng, picks);
	return picks[0];
}

/* The first of two picks, when it is near the start of the range. */
static double
start_of_range_p(const SampleMethod *method, uint64_t N)
{
	Histogram positions = histogram_create(WINDOW);
	Rng source = seeded(3);

	for (int trial = 0; trial < TRIALS / 10; trial++)
	{
		double fraction = rng_open_unit(&source) * 4 * WINDOW / (double) N;
		uint64_t pick = first_pick(
			method, 2, N,
			method == &b_method ? with_uniform(1 - fraction, &source)
								: with_small_exponential(fraction, &source));

		if (pick < WINDOW)
			histogram_count(&positions, pick);
	}
	return histogram_finish(&positions);
}

/* A single pick, when it is among the last few of what should be N. */
static double
end_of_range_p(const SampleMethod *method, uint64_t N, uint64_t missing)
{
	const uint64_t last_few = 8;
	Histogram positions = histogram_create(last_few);
	double fraction = (double) (last_few + 4) / (double) N;
	Rng source = seeded(4);

	for (int trial = 0; trial < 800; trial++)
	{
		uint64_t pick = first_pick(
			method, 1, N - missing,
			method == &b_method
				? with_uniform(fraction * rng_open_unit(&source), &source)
				: with_exponential_above(-log(fraction), &source));

		assert_true(pick < N);
		if (N - 1 - pick < last_few)
			histogram_count(&positions, N - 1 - pick);
	}
	return histogram_finish(&positions);
}

static void
long_skips_reach_both_ends_of_the_range(void **unused)
{
	const SampleMethod *methods[] = {&b_method, &with_replacement_method,
									 &d_method, &d_geometric_method};
	const uint64_t N = UINT64_C(1) << 26;

	(void) unused;
	for (size_t i = 0; i < lengthof(methods); i++)
		assert_fits(start_of_range_p(methods[i], 16 * N), "%s",
					methods[i]->name);

	/* The others draw a last pick as an integer.  Blocks are two long here. */
	for (size_t i = 0; i < 2; i++)
	{
		assert_fits(end_of_range_p(methods[i], N + 2, 0), "%s",
					methods[i]->name);
		assert_fits(end_of_range_p(methods[i], N + 3, 0), "%s",
					methods[i]->name);
	}
	assert_caught(end_of_range_p(&b_method, N + 2, 1));
}

/* The probability of a longer skip, with eleven bits to spare. */
static double
exactly_longer(double most_records, double n, double skip)
{
	long double sum = 0;
	long double carry = 0;

	for (int64_t i = 0; i < (int64_t) n; i++)
	{
		long double term =
			carry + log1pl(-(skip + 1.0L) / (most_records - (double) i));
		long double next = sum + term;

		carry = term - (next - sum);
		sum = next;
	}
	return (double) expl(sum);
}

/* Variates just either side of a step of the distribution must fall apart. */
static void
newton_search_is_precise_for_large_n(void **unused)
{
	const uint64_t n = 100000;
	const uint64_t N = n * 60000001;
	const double margin = 0x1p-50;
	const SkipLaw laws[] = {sequential_skip_law(n, N),
							reservoir_skip_law(n, N, UINT64_MAX)};
	Watch watch = {0};
	SamplerHost host = watched_host(&watch);
	Rng source = seeded(5);
	double plain_error = 0;

	(void) unused;
	if (LDBL_MANT_DIG < 64)
		skip();
	for (int trial = 0; trial < 20; trial++)
	{
		SkipLaw law = laws[trial % 2];
		uint64_t gap = n + rng_below(&source, 2 * N / n);
		double most = law.records + (law.direction > 0 ? (double) gap : 0);
		double longer = exactly_longer(most, law.n, (double) gap);
		Rng above = with_uniform(longer + margin, &source);
		Rng below = with_uniform(longer - margin, &source);

		assert_int_equal(search_by_newton(law, &above, &host), gap);
		assert_int_equal(search_by_newton(law, &below, &host), gap + 1);
		plain_error =
			fmax(plain_error,
				 fabs(falling_ratio(most, law.n, (double) gap + 1) - longer));
	}
	assert_true(plain_error > 4 * margin);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(long_gaps_leave_repeats_their_share),
		cmocka_unit_test(repeats_keep_their_share_when_a_gap_has_no_fraction),
		cmocka_unit_test(long_skips_reach_both_ends_of_the_range),
		cmocka_unit_test(newton_search_is_precise_for_large_n),
	};

	return cmocka_run_group_tests_name("rare events", tests, NULL, NULL);
}
