/*
 * algorithm_a.h
 *	  Algorithm A's skip, for the methods that finish with it.
 */
#ifndef SAMPLER_ALGORITHM_A_H
#define SAMPLER_ALGORITHM_A_H

#include "sampler/variates/skip_search.h"

/*
 * The records to skip before the next of n picks among N, for
 * 1 <= n <= N <= MAX_EXACT_COUNT.  host may be NULL where N/n is small.
 */
static inline uint64_t
algorithm_a_skip(uint64_t n, uint64_t N, Rng *rng, const SamplerHost *host)
{
	if (n == N)
		return 0;
	if (n == 1)
		return rng_below(rng, N);
	return search_sequentially(sequential_skip_law(n, N), rng, host);
}

#endif
