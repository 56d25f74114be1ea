/*
 * algorithm_a.h
 *	  Algorithm A (Vitter 1987, appendix): one variate for each pick, and a
 *	  sequential search for the skip that it stands for.
 */
#ifndef SAMPLER_ALGORITHM_A_H
#define SAMPLER_ALGORITHM_A_H

#include "sampler/rng.h"

/*
 * The records to skip before the next of n picks among N, for
 * 1 <= n <= N <= 2^53.  Gives up at limit and returns it: the caller may pass
 * over that many records and ask again, since the search has no memory.
 */
static inline uint64_t
algorithm_a_skip(uint64_t n, uint64_t N, uint64_t limit, Rng *rng)
{
	double unwanted = (double) (int64_t) (N - n);
	double remaining = (double) (int64_t) N;
	double variate;
	double tail;
	uint64_t skip = 0;

	if (n == N)
		return 0;
	if (n == 1)
	{
		skip = rng_below(rng, N);
		return skip < limit ? skip : limit;
	}

	/* tail is the probability of skipping more than skip records. */
	variate = rng_open_unit(rng);
	tail = unwanted / remaining;
	while (tail > variate && skip < limit)
	{
		skip++;
		unwanted -= 1;
		remaining -= 1;
		tail *= unwanted / remaining;
	}
	return skip;
}

#endif
