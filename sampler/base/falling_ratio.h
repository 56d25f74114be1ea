/*
 * falling_ratio.h
 *	  The product in every one of Vitter's skip distributions.
 */
#ifndef SAMPLER_FALLING_RATIO_H
#define SAMPLER_FALLING_RATIO_H

#include <stdint.h>

/*
 * The probability that a picks among N records all miss b given ones, for
 * a + b <= N: the product of (N - b - i) / (N - i) over i < a.  It is
 * symmetric in a and b, so it takes min(a, b) steps.
 */
static inline double
falling_ratio(double N, double a, double b)
{
	int64_t steps = (int64_t) (a < b ? a : b);
	double others = N - (a < b ? b : a);
	double product = 1;

	for (int64_t i = 0; i < steps; i++)
		product *= (others - (double) i) / (N - (double) i);
	return product;
}

/*
 * The same to within about 2^-52, however many steps it takes.  Rounding a
 * factor near 1 loses 2^-54, often the same way for thousands of steps.  So
 * subtract what each factor takes off, and carry the rounding to the next.
 */
static inline double
compensated_falling_ratio(double N, double a, double b)
{
	int64_t steps = (int64_t) (a < b ? a : b);
	double given = a < b ? b : a;
	double product = 1;
	double carry = 0;

	for (int64_t i = 0; i < steps; i++)
	{
		double change = carry - product * (given / (N - (double) i));
		double next = product + change;

		carry = change - (next - product);
		product = next;
	}
	return product;
}

#endif
