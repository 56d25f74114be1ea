/*
 * test_portable_math.c
 *	  Our logarithms and exponentials against libm's long double ones.
 */
#include <float.h>

#include "sampler/base/portable_math.h"
#include "sampler/test/cmocka_all.h"
#include "sampler/variates/rng.h"

#define MAX_ULPS 2

typedef struct Function
{
	const char *name;
	double (*ours)(double);
	long double (*reference)(long double);
} Function;

static const Function functions[] = {
	{"log", portable_log, logl},
	{"log1p", portable_log1p, log1pl},
	{"exp", portable_exp, expl},
	{"expm1", portable_expm1, expm1l},
};

static int
agrees(double ours, long double reference)
{
	double rounded = (double) reference;

	if (isnan(rounded))
		return isnan(ours);
	if (isinf(rounded) || reference == 0)
		return ours == rounded && !signbit(ours) == !signbit(rounded);
	return fabsl(ours - reference) <=
		   MAX_ULPS *
			   (long double) (fabs(rounded) - nextafter(fabs(rounded), -1));
}

static void
check_both_signs(double magnitude)
{
	for (size_t i = 0; i < 2 * lengthof(functions); i++)
	{
		const Function *function = &functions[i / 2];
		double x = i % 2 ? -magnitude : magnitude;

		if (!agrees(function->ours(x), function->reference(x)))
			fail_msg("%s(%a) = %a, not %La", function->name, x,
					 function->ours(x), function->reference(x));
	}
}

static void
special_values_and_switches(void **unused)
{
	static const double values[] = {0,
									DBL_TRUE_MIN,
									DBL_MIN,
									DBL_EPSILON,
									SHORT_SERIES_LIMIT,
									0.34,
									0.5,
									1,
									2,
									36,
									709.782712893384,
									745.1332191019411,
									750,
									0x1p53,
									DBL_MAX,
									INFINITY,
									NAN};

	(void) unused;
	for (size_t i = 0; i < lengthof(values); i++)
	{
		check_both_signs(nextafter(values[i], 0));
		check_both_signs(values[i]);
		check_both_signs(nextafter(values[i], INFINITY));
	}
}

static void
every_binade(void **unused)
{
	Rng rng;

	(void) unused;
	rng_seed(&rng, 1, 0);
	for (int exponent = -1074; exponent <= 1023; exponent++)
	{
		int points = exponent >= -14 && exponent <= 10 ? 10000 : 20;

		for (int i = 0; i < points; i++)
			check_both_signs(ldexp(1 + rng_open_unit(&rng), exponent));
	}
}

static void
close_to_one(void **unused)
{
	Rng rng;

	(void) unused;
	rng_seed(&rng, 2, 0);
	for (int i = 0; i < 50000; i++)
		check_both_signs(1 + ldexp(rng_open_unit(&rng) - 0.5, -(i % 52)));
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(special_values_and_switches),
		cmocka_unit_test(every_binade),
		cmocka_unit_test(close_to_one),
	};

	return cmocka_run_group_tests_name("portable_math", tests, NULL, NULL);
}
