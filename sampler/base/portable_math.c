/*
 * portable_math.c
 *	  Logarithms and exponentials from IEEE 754's basic operations.
 *
 * Each takes a power of two out of its argument and sums a Taylor series for
 * the rest.  The sums are grouped so that a CPU can overlap their terms.
 */
#include "sampler/base/portable_math.h"

#include <float.h>
#include <stdint.h>
#include <string.h>

/* The high part is short, so that its product with an exponent is exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33
#define INVERSE_LN2 0x1.71547652b82fep+0

#define FRACTION_BITS 52
#define EXPONENT_BIAS 1023
#define SQRT_HALF_BITS UINT64_C(0x3FE6A09E667F3BCD)
#define ONE_BITS UINT64_C(0x3FF0000000000000)

static double
double_from_bits(uint64_t bits)
{
	double x;

	memcpy(&x, &bits, sizeof(x));
	return x;
}

/* For the exponents of normal numbers. */
static double
power_of_two(int exponent)
{
	return double_from_bits((uint64_t) (exponent + EXPONENT_BIAS)
							<< FRACTION_BITS);
}

/*
 * log(x * 2^exponent) + correction, for a normal x > 0.  With the mantissa
 * 1 + f between sqrt(1/2) and sqrt(2), its logarithm is 2 atanh(f / (2 + f)).
 */
static double
scaled_log(double x, int exponent, double correction)
{
	uint64_t bits;
	int64_t taken;
	double f, s, s2, s4, s8, series;

	memcpy(&bits, &x, sizeof(bits));
	taken = (int64_t) ((bits + (ONE_BITS - SQRT_HALF_BITS)) >> FRACTION_BITS) -
			EXPONENT_BIAS;
	f = double_from_bits(bits - ((uint64_t) taken << FRACTION_BITS)) - 1;
	exponent += (int) taken;

	s = f / (2 + f);
	s2 = s * s;
	s4 = s2 * s2;
	s8 = s4 * s4;
	series =
		(2.0 / 3 + s2 * (2.0 / 5)) + s4 * (2.0 / 7 + s2 * (2.0 / 9)) +
		s8 * ((2.0 / 11 + s2 * (2.0 / 13)) + s4 * (2.0 / 15 + s2 * (2.0 / 17)) +
			  s8 * (2.0 / 19 + s2 * (2.0 / 21)));

	/* 2s = f - s f, which leaves the leading term free of rounding. */
	return exponent * LN2_HIGH +
		   (f - (s * (f - s2 * series) - (exponent * LN2_LOW + correction)));
}

double
portable_log(double x)
{
	if (x >= DBL_MIN && x <= DBL_MAX)
		return scaled_log(x, 0, 0);
	if (x > 0 && x < DBL_MIN)
		return scaled_log(x * 0x1p54, -54, 0);
	if (x == 0)
		return -INFINITY;
	return x < 0 ? NAN : x;
}

double
portable_log1p_general(double x)
{
	double sum = 1 + x;

	if (!(sum > 0 && sum < 0x1p53))
		return portable_log(sum);
	/* Give back what the sum rounded away. */
	return scaled_log(sum, 0, (x - (sum - 1)) / sum);
}

/* exp(r) - 1 for |r| <= log(2) / 2. */
static double
reduced_expm1(double r)
{
	double r2 = r * r;
	double r4 = r2 * r2;
	double low = (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
	double middle = (1.0 / 720 + r * (1.0 / 5040)) +
					r2 * (1.0 / 40320 + r * (1.0 / 362880));
	double high = (1.0 / 3628800 + r * (1.0 / 39916800)) +
				  r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));

	return r + r2 * (low + r4 * (middle + r4 * high));
}

/* Splits exp(x) into 2^exponent * (1 + result). */
static double
split_exp(double x, int *exponent)
{
	*exponent = (int) (x * INVERSE_LN2 + (x < 0 ? -0.5 : 0.5));
	return reduced_expm1((x - *exponent * LN2_HIGH) - *exponent * LN2_LOW);
}

double
portable_exp(double x)
{
	int exponent;
	double mantissa;

	if (isnan(x))
		return x;
	if (fabs(x) > 750)
		return x < 0 ? 0 : INFINITY;
	mantissa = 1 + split_exp(x, &exponent);

	/* In two steps, since 2^exponent itself may be out of range. */
	return mantissa * power_of_two(exponent / 2) *
		   power_of_two(exponent - exponent / 2);
}

double
portable_expm1_general(double x)
{
	int exponent;
	double fraction;

	if (fabs(x) < 0.34)
		return reduced_expm1(x);
	if (!(fabs(x) < 36))
		return portable_exp(x) - 1;
	fraction = split_exp(x, &exponent);
	return fraction * power_of_two(exponent) + (power_of_two(exponent) - 1);
}
