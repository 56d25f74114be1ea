/*
 * range_split.h
 *	  Halving a range, and dealing its picks out to the halves.
 */
#ifndef SAMPLER_RANGE_SPLIT_H
#define SAMPLER_RANGE_SPLIT_H

#include "sampler/variates/rng.h"

/* picks >= 1 of the positions from first to first + span. */
typedef struct RangePart
{
	uint64_t first;
	uint64_t span;
	uint64_t picks;
} RangePart;

/* The upper halves still to visit, the nearest on top: one for each bit. */
typedef struct RangeSplit
{
	int depth;
	RangePart waiting[64];
} RangeSplit;

/* For n >= 1 picks among N, where 0 stands for 2^64. */
extern void range_split_init(RangeSplit *split, uint64_t n, uint64_t N);

/* The next part, in ascending order, with 1 to max_picks picks. */
extern RangePart range_split_next(RangeSplit *split, uint64_t max_picks,
								  Rng *rng);

#endif
