/*
 * test_rng.c
 *	  The generator, and the variates made directly from it.
 */
#include <math.h>

#include "sampler/test/harness.h"
#include "sampler/test/statistics.h"
#include "sampler/variates/ziggurat.h"

static void
matches_xoshiro256_plus_plus(void **unused)
{
	Rng rng = {{1, 2, 3, 4}};

	(void) unused;
	assert_int_equal(rng_next(&rng), 41943041);
	assert_int_equal(rng_next(&rng), 58720359);
	assert_int_equal(rng_next(&rng), 3588806011781223);
	assert_int_equal(rng_next(&rng), 3591011842654386);
}

/* The first words of (seed, 0) and of its neighbour, taken as a pair. */
static double
neighbours_p(uint64_t seed_step, uint64_t stream_step)
{
	Histogram pairs = histogram_create(256);

	for (uint64_t seed = 0; seed < 200000; seed += 2)
	{
		Rng one = seeded(seed);
		Rng other;

		rng_seed(&other, seed + seed_step, stream_step);
		histogram_count(&pairs,
						rng_below(&one, 16) * 16 + rng_below(&other, 16));
	}
	return histogram_finish(&pairs);
}

static void
neighbouring_seeds_and_streams_are_unrelated(void **unused)
{
	(void) unused;
	assert_fits(neighbours_p(1, 0), "%s", "seeds");
	assert_fits(neighbours_p(0, 1), "%s", "streams");
	assert_caught(neighbours_p(0, 0));
}

static void
long_multiplication_is_exact(void **unused)
{
	Rng rng = seeded(1);
	Wide greatest = wide_multiply_by_halves(UINT64_MAX, UINT64_MAX);

	(void) unused;
	assert_int_equal(greatest.high, UINT64_MAX - 1);
	assert_int_equal(greatest.low, 1);
	for (int i = 0; i < 100000; i++)
	{
		uint64_t a = rng_next(&rng) >> (i % 64);
		uint64_t b = rng_next(&rng);

		assert_int_equal(wide_multiply_by_halves(a, b).high,
						 wide_multiply(a, b).high);
	}
	assert_true(wide_difference((Wide){1, 0}, (Wide){0, UINT64_MAX}) == 1);
	assert_true(wide_difference((Wide){5, 1}, (Wide){7, 1}) == -0x1p65);
}

static uint64_t
below_by_modulo(Rng *rng, uint64_t bound)
{
	return rng_next(rng) % bound;
}

static uint64_t
below_without_redraw(Rng *rng, uint64_t bound)
{
	return wide_multiply(rng_next(rng), bound).high;
}

/* At 3/4 of 2^64, a careless method gives a third of the values two words. */
static double
bounded_p(uint64_t (*below)(Rng *, uint64_t))
{
	Histogram histogram = histogram_create(9);
	Rng rng = seeded(2);

	for (int i = 0; i < 100000; i++)
	{
		uint64_t value = below(&rng, UINT64_C(3) << 62);

		histogram_count(&histogram, (value >> 62) * 3 + value % 3);
	}
	return histogram_finish(&histogram);
}

static void
bounded_integers_are_even(void **unused)
{
	(void) unused;
	assert_fits(bounded_p(rng_below), "%s", "rng_below");
	assert_caught(bounded_p(below_by_modulo));
	assert_caught(bounded_p(below_without_redraw));
}

static void
open_unit_leaves_out_both_ends(void **unused)
{
	(void) unused;
	assert_true(open_unit_from_word(0) == 0x1p-53);
	assert_true(open_unit_from_word(UINT64_MAX) == 1 - 0x1p-53);
}

static void
ziggurat_layers_have_equal_areas(void **unused)
{
	const double *width = ziggurat_width;
	double area = (width[1] + 1) * exp(-width[1]);

	(void) unused;
	assert_true(fabs(width[0] * exp(-width[1]) / area - 1) < 1e-14);
	for (int i = 1; i < ZIGGURAT_LAYERS; i++)
		assert_true(
			fabs(width[i] * (exp(-width[i + 1]) - exp(-width[i])) / area - 1) <
			1e-13);
	assert_true(width[ZIGGURAT_LAYERS] == 0);
}

static double
exponential_with_overhangs(Rng *rng)
{
	return rng_open_unit(rng) * ziggurat_width[rng_below(rng, ZIGGURAT_LAYERS)];
}

static double
exponential_p(double (*exponential)(Rng *))
{
	Histogram histogram = histogram_create(640);
	Rng rng = seeded(3);

	for (size_t i = 0; i < histogram.cells; i++)
		histogram.weights[i] = exp(-(double) i / 16);
	for (int i = 0; i < 10000000; i++)
		histogram_count(&histogram, (uint64_t) (exponential(&rng) * 16));
	return histogram_finish(&histogram);
}

static void
exponentials_fit_out_to_the_tail(void **unused)
{
	(void) unused;
	assert_fits(exponential_p(rng_exponential), "%s", "rng_exponential");
	assert_caught(exponential_p(exponential_with_overhangs));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(matches_xoshiro256_plus_plus),
		cmocka_unit_test(neighbouring_seeds_and_streams_are_unrelated),
		cmocka_unit_test(long_multiplication_is_exact),
		cmocka_unit_test(bounded_integers_are_even),
		cmocka_unit_test(open_unit_leaves_out_both_ends),
		cmocka_unit_test(ziggurat_layers_have_equal_areas),
		cmocka_unit_test(exponentials_fit_out_to_the_tail),
	};

	return cmocka_run_group_tests_name("rng", tests, NULL, NULL);
}
