/*
 * low_bits.h
 *	  Keeping long skips even when they are computed in floating point.
 *
 * A variate has 52 bits.  Stretched over skips of about 2^k records, it leaves
 * 2^(52 - k) of its values to each skip, so that rounding makes neighbouring
 * skips differ in probability by a factor of 2^(k - 52), and at k = 52 some
 * never occur.  But over a 2^-26th of its scale a skip's distribution is flat
 * to within 2^-26.  So we keep the 26 leading bits and draw the others as an
 * integer, which holds both errors near 2^-26 for every k.
 */
#ifndef SAMPLER_LOW_BITS_H
#define SAMPLER_LOW_BITS_H

#include "sampler/variates/rng.h"

/* Up to here a double holds every count of records exactly. */
#define EXACT_COUNT_BITS 53
#define MAX_EXACT_COUNT (UINT64_C(1) << EXACT_COUNT_BITS)

#define TRUSTED_SKIP_BITS 26

/*
 * The bits of a skip to draw again; none for short skips.  scale is the
 * distance over which the skip's probability changes by a factor of about e.
 */
static inline uint64_t
low_bits_mask(double scale)
{
	uint64_t mask;

	if (scale < (double) (UINT64_C(1) << TRUSTED_SKIP_BITS))
		return 0;

	mask =
		(scale < 0x1p64 ? (uint64_t) scale : UINT64_MAX) >> TRUSTED_SKIP_BITS;
	for (int shift = 1; shift < 64; shift *= 2)
		mask |= mask >> shift;
	return mask;
}

/* For skip <= max_skip, if neighbouring skips are about equally likely. */
static inline uint64_t
redraw_low_bits(Rng *rng, uint64_t skip, double scale, uint64_t max_skip)
{
	uint64_t mask = low_bits_mask(scale);
	uint64_t room;

	if (mask == 0)
		return skip;

	skip &= ~mask;
	room = max_skip - skip;
	return skip + rng_at_most(rng, mask < room ? mask : room);
}

#endif
