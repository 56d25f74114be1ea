/*
 * portable_math.h
 *	  Logarithms and exponentials that give the same bits everywhere.
 *
 * The last bits of libm's results differ between CPUs and versions, and one
 * bit can change a seed's whole sample.  These use only operations that IEEE
 * 754 defines exactly.  They are within 2 units in the last place, treat
 * zeros, infinities and NaN as libm does, and leave errno unspecified.
 */
#ifndef SAMPLER_PORTABLE_MATH_H
#define SAMPLER_PORTABLE_MATH_H

#include <math.h>

extern double portable_log(double x);
extern double portable_exp(double x);

/* Call these through the two inline functions below. */
extern double portable_log1p_general(double x);
extern double portable_expm1_general(double x);

/* Below this, five terms of a series suffice; large samples stay below it. */
#define SHORT_SERIES_LIMIT 0x1p-11

static inline double
portable_log1p(double x)
{
	double square = x * x;

	if (!(fabs(x) < SHORT_SERIES_LIMIT))
		return portable_log1p_general(x);
	return x - square * ((0.5 - x * (1.0 / 3)) + square * (0.25 - x * 0.2));
}

static inline double
portable_expm1(double x)
{
	double square = x * x;

	if (!(fabs(x) < SHORT_SERIES_LIMIT))
		return portable_expm1_general(x);
	return x * (1 + (x * 0.5 + square * ((1.0 / 6 + x * (1.0 / 24)) +
										 square * (1.0 / 120))));
}

#endif
