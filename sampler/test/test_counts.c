/*
 * test_counts.c
 *	  The hypergeometric and binomial generators, against GSL where it reaches
 *	  and against the limiting distributions beyond.
 */
#include <math.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>

#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"
#include "sampler/variates/binomial.h"
#include "sampler/variates/hypergeometric.h"

#define TRIALS 100000
#define POWER(exponent) (UINT64_C(1) << (exponent))

/* With p > 0, the draws are made with replacement, and good and bad unused. */
typedef struct Urn
{
	uint64_t good;
	uint64_t bad;
	uint64_t draws;
	double p;
} Urn;

typedef uint64_t (*Generator)(Rng *rng, Urn urn);

static uint64_t
ours(Rng *rng, Urn urn)
{
	return urn.p > 0 ? binomial(rng, urn.draws, urn.p)
					 : hypergeometric(rng, urn.good, urn.bad, urn.draws);
}

static double
fraction_of_good(Urn urn)
{
	return urn.p > 0
			   ? urn.p
			   : (double) urn.good / ((double) urn.good + (double) urn.bad);
}

/* Planted: a coin for each draw. */
static uint64_t
by_coins(Rng *rng, Urn urn)
{
	return binomial(rng, urn.draws, fraction_of_good(urn));
}

/* Planted: passed through a double. */
static uint64_t
rounded(Rng *rng, Urn urn)
{
	return (uint64_t) (double) ours(rng, urn);
}

/* Among 2^50 records or more, a few draws are as good as replaced. */
static double
exact_p(Generator generate, Urn urn)
{
	Histogram counts = histogram_create(urn.draws + 1);
	Rng rng = seeded(1);

	for (unsigned k = 0; k <= urn.draws; k++)
	{
		if (urn.p > 0 || urn.bad >= POWER(50))
			counts.weights[k] = gsl_ran_binomial_pdf(k, fraction_of_good(urn),
													 (unsigned) urn.draws);
		else
			counts.weights[k] = gsl_ran_hypergeometric_pdf(
				k, (unsigned) urn.good, (unsigned) urn.bad,
				(unsigned) urn.draws);
	}
	for (int trial = 0; trial < TRIALS; trial++)
		histogram_count(&counts, generate(&rng, urn));
	return histogram_finish(&counts);
}

static void
moderate_counts_fit_gsl(void **unused)
{
	static const Urn urns[] = {
		/* One by one, and on both sides of the switch to rejection */
		{3, 3, 2, 0},
		{1, 9, 5, 0},
		{50, 70, 32, 0},
		{50, 70, 33, 0},
		{32, 500, 200, 0},
		{33, 500, 200, 0},
		/* With the mode at or near either end */
		{40, 100000, 40, 0},
		{100000, 40, 40, 0},
		{1000, 1, 500, 0},
		{60, 60, 118, 0},
		{200, 3, 150, 0},
		{5000, 7000, 6000, 0},
		{400000, 1000000, 30000, 0},
		/* Few draws from huge populations, whose sum may overflow */
		{POWER(62), POWER(63), 20, 0},
		{POWER(55), POWER(63), 300, 0},
		{POWER(63), POWER(63), 1, 0},
		{UINT64_MAX, UINT64_MAX, 1000, 0},
		/* Binomial */
		{0, 0, 1, 0.5},
		{0, 0, 2, 0.3},
		{0, 0, 20, 0.001},
		{0, 0, 30, 0.97},
		{0, 0, 99, 0.5},
		{0, 0, 50000, 0.123},
	};

	(void) unused;
	for (size_t i = 0; i < lengthof(urns); i++)
		assert_fits(exact_p(ours, urns[i]), "urn %zu", i);
	assert_caught(exact_p(by_coins, urns[0]));
	assert_caught(exact_p(by_coins, (Urn){5000, 7000, 600, 0}));
}

static double
poisson_p(Urn urn, double mean)
{
	Histogram counts = histogram_create(100);
	Rng rng = seeded(2);

	for (unsigned k = 0; k < counts.cells; k++)
		counts.weights[k] = gsl_ran_poisson_pdf(k, mean);
	for (int trial = 0; trial < TRIALS; trial++)
		histogram_count(&counts, ours(&rng, urn));
	return histogram_finish(&counts);
}

static void
rare_counts_in_huge_populations_fit_poisson(void **unused)
{
	(void) unused;
	assert_fits(poisson_p((Urn){POWER(33), POWER(63), POWER(32), 0}, 4), "%s",
				"hypergeometric");
	assert_fits(poisson_p((Urn){0, 0, UINT64_MAX, 0x1.8p-62}, 6), "%s",
				"binomial");
	assert_fits(poisson_p((Urn){0, 0, POWER(63), 0x1p-66}, 0.125), "%s",
				"tiny p");
	assert_caught(poisson_p((Urn){0, 0, UINT64_MAX, 0x1.8p-62}, 6.1));
}

static double
variance_of(Urn urn)
{
	double fraction = fraction_of_good(urn);
	double left = urn.p > 0 ? 1
							: 1 - (double) urn.draws /
									  ((double) urn.good + (double) urn.bad);

	return (double) urn.draws * fraction * (1 - fraction) * left;
}

/* Their deviations exceed 2^20, so the normal is as good as exact. */
static const Urn huge_urns[] = {
	{POWER(63), POWER(63), POWER(63), 0},
	{UINT64_MAX, UINT64_MAX, UINT64_MAX, 0},
	{POWER(60) + 12345, POWER(63) - 1, POWER(62) + 777, 0},
	{POWER(45), POWER(46), POWER(44), 0},
	{0, 0, UINT64_MAX, 0.3},
	{0, 0, POWER(62) + 99, 1e-4},
};

/* 32 quantiles, crossed with the three lowest bits. */
static double
normal_p(Generator generate, Urn urn)
{
	Histogram cells = histogram_create(32 * 8);
	double mean = (double) urn.draws * fraction_of_good(urn);
	double deviation = sqrt(variance_of(urn));
	Rng rng = seeded(3);

	for (int trial = 0; trial < TRIALS; trial++)
	{
		uint64_t count = generate(&rng, urn);
		double quantile = gsl_cdf_gaussian_P((double) count - mean, deviation);

		histogram_count(&cells, (uint64_t) (quantile * 32) * 8 + count % 8);
	}
	return histogram_finish(&cells);
}

static void
huge_counts_fit_the_normal_down_to_their_low_bits(void **unused)
{
	(void) unused;
	for (size_t i = 0; i < lengthof(huge_urns); i++)
		assert_fits(normal_p(ours, huge_urns[i]), "urn %zu", i);
	assert_caught(normal_p(by_coins, huge_urns[0]));
	assert_caught(normal_p(rounded, huge_urns[0]));
}

static FactorialCells
cells_of(Urn urn)
{
	return urn.p > 0 ? binomial_cells(urn.draws, urn.p)
					 : hypergeometric_cells(urn.good, urn.bad, urn.draws);
}

static bool
is_possible(const FactorialCells *cells, int64_t offset)
{
	const uint64_t *shrinking = offset < 0 ? cells->rising : cells->falling;
	uint64_t distance = (uint64_t) (offset < 0 ? -offset : offset);

	return distance <= shrinking[0] && distance <= shrinking[cells->pairs - 1];
}

/* log(P(mode + offset + 1) / P(mode + offset)), from the definition. */
static double
log_step(Urn urn, const FactorialCells *cells, int64_t offset)
{
	double ratio = urn.p > 0 ? urn.p / (1 - urn.p) : 1;

	for (int i = 0; i < cells->pairs; i++)
		ratio *= (double) (cells->falling[i] - offset) /
				 ((double) (cells->rising[i] + offset) + 1);
	return log(ratio);
}

static void
check_envelope(Urn urn, int64_t direction)
{
	FactorialCells cells = cells_of(urn);
	int64_t edge = direction * (int64_t) factorial_cells_halving_width(&cells);
	double expected = 0;

	for (int64_t offset = direction;
		 offset * direction <= 40 && is_possible(&cells, offset);
		 offset += direction)
	{
		double actual = factorial_cells_log_ratio(&cells, offset);

		expected += direction > 0 ? log_step(urn, &cells, offset - 1)
								  : -log_step(urn, &cells, offset);
		assert_true(fabs(actual - expected) < 1e-12 * (1 - expected));
		assert_true(actual < 1e-12);
	}
	assert_true(!is_possible(&cells, edge) ||
				factorial_cells_log_ratio(&cells, edge) <= -log(2));
}

static uint64_t
any_magnitude(Rng *rng)
{
	uint64_t word = rng_next(rng) | POWER(63);

	return word >> rng_below(rng, 64);
}

/* No statistical test would see an error of 1e-9 in a probability. */
static void
probabilities_are_accurate_and_under_the_staircase(void **unused)
{
	Rng rng = seeded(4);

	(void) unused;
	for (int trial = 0; trial < 30000; trial++)
	{
		Urn urn = {0};

		urn.good = any_magnitude(&rng);
		urn.bad = any_magnitude(&rng);
		urn.draws = any_magnitude(&rng);
		if (urn.draws > urn.good && urn.draws - urn.good > urn.bad)
			urn.p = (double) urn.good * 0x1p-65;
		check_envelope(urn, 1);
		check_envelope(urn, -1);
	}

	/* Far from the mode, the two sides' skews cancel. */
	for (size_t i = 0; i < lengthof(huge_urns); i++)
	{
		FactorialCells cells = cells_of(huge_urns[i]);
		double offset = floor(3 * sqrt(variance_of(huge_urns[i])));
		double both_sides =
			factorial_cells_log_ratio(&cells, (int64_t) offset) +
			factorial_cells_log_ratio(&cells, (int64_t) -offset);

		assert_true(fabs(both_sides +
						 offset * offset / variance_of(huge_urns[i])) < 1e-10);
	}
}

static void
certain_counts(void **unused)
{
	Rng rng = seeded(5);

	(void) unused;
	assert_int_equal(hypergeometric(&rng, 0, 0, 0), 0);
	assert_int_equal(hypergeometric(&rng, 0, 90, 50), 0);
	assert_int_equal(hypergeometric(&rng, 90, 0, 50), 50);
	assert_int_equal(hypergeometric(&rng, 90, 70, 0), 0);
	assert_int_equal(hypergeometric(&rng, POWER(63), POWER(63) - 1, UINT64_MAX),
					 POWER(63));
	assert_in_range(hypergeometric(&rng, UINT64_MAX, 1, UINT64_MAX),
					UINT64_MAX - 1, UINT64_MAX);
	assert_int_equal(binomial(&rng, 0, 0.5), 0);
	assert_int_equal(binomial(&rng, UINT64_MAX, 0), 0);
	assert_int_equal(binomial(&rng, UINT64_MAX, 1), UINT64_MAX);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(moderate_counts_fit_gsl),
		cmocka_unit_test(rare_counts_in_huge_populations_fit_poisson),
		cmocka_unit_test(huge_counts_fit_the_normal_down_to_their_low_bits),
		cmocka_unit_test(probabilities_are_accurate_and_under_the_staircase),
		cmocka_unit_test(certain_counts),
	};

	return cmocka_run_group_tests_name("counts", tests, NULL, NULL);
}
