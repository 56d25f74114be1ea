/*
 * geometric.h
 *	  Skips between records that are each picked with the same probability.
 */
#ifndef SAMPLER_GEOMETRIC_H
#define SAMPLER_GEOMETRIC_H

#include "sampler/base/portable_math.h"
#include "sampler/variates/low_bits.h"
#include "sampler/variates/ziggurat.h"

/* For a probability in (0, 1]. */
static inline double
geometric_rate(double probability)
{
	return -portable_log1p(-probability);
}

/* Each record is skipped with probability exp(-rate).  Stops at 2^63. */
static inline uint64_t
geometric_skip(Rng *rng, double rate)
{
	double scale = 1 / rate;
	double skip = rng_exponential(rng) * scale;

	if (skip >= 0x1p63)
		return UINT64_C(1) << 63;
	return redraw_low_bits(rng, (uint64_t) (int64_t) skip, scale, UINT64_MAX);
}

#endif
