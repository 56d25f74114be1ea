/*
 * algorithm_x.h
 *	  Algorithm X (Vitter 1985, section 4): one variate for each record that
 *	  enters the reservoir, and a sequential search for the skip.
 */
#ifndef SAMPLER_ALGORITHM_X_H
#define SAMPLER_ALGORITHM_X_H

#include "sampler/rng.h"

/*
 * The records to skip before one enters a reservoir of n, after seen >= n.
 * Gives up at limit and returns it: the caller may count that many records as
 * seen and ask again, since the search has no memory.
 */
static inline uint64_t
algorithm_x_skip(uint64_t n, uint64_t seen, uint64_t limit, Rng *rng)
{
	double variate = rng_open_unit(rng);
	double records = (double) seen + 1;
	double outside = (double) (seen - n) + 1;
	double tail = outside / records;
	uint64_t skip = 0;

	/* tail is the probability of skipping more than skip records. */
	while (tail > variate && skip < limit)
	{
		skip++;
		records += 1;
		outside += 1;
		tail *= outside / records;
	}
	return skip;
}

#endif
