/*
 * skip_search.h
 *	  Inverting a skip's distribution: record by record for Algorithms A and X,
 *	  and by Newton's method for B and Y.
 */
#ifndef SAMPLER_SKIP_SEARCH_H
#define SAMPLER_SKIP_SEARCH_H

#include "sampler/base/host.h"
#include "sampler/variates/low_bits.h"

/*
 * Having skipped s records, we pick the next with probability
 * n / (records + s * direction).  A search that gets to limit returns it.
 */
typedef struct SkipLaw
{
	double n;
	double records;
	double direction;
	uint64_t limit;
} SkipLaw;

/* Before the next of n picks among N. */
static inline SkipLaw
sequential_skip_law(uint64_t n, uint64_t N)
{
	return (SkipLaw){(double) (int64_t) n, (double) (int64_t) N, -1, N - n};
}

/* Before the next record enters a reservoir of n. */
static inline SkipLaw
reservoir_skip_law(uint64_t n, uint64_t seen, uint64_t limit)
{
	return (SkipLaw){(double) n, (double) seen + 1, 1, limit};
}

/* A skip of limit may stand for all longer ones, so it stays as it is. */
static inline uint64_t
finish_search(SkipLaw law, uint64_t skip, Rng *rng)
{
	if (skip >= law.limit)
		return law.limit;
	return redraw_low_bits(rng, skip, law.records / law.n, law.limit - 1);
}

/*
 * One variate, and time in proportion to the skip.  host may be NULL where
 * skips are short.
 *
 * The papers multiply up the probability of a longer skip, but a factor of
 * 1 - n/N keeps few bits of a tiny n/N.  So we add up the probability of the
 * shorter ones, and start the sum afresh before its terms get lost in it.
 */
static inline uint64_t
search_sequentially(SkipLaw law, Rng *rng, const SamplerHost *host)
{
	double variate = 1 - rng_open_unit(rng);
	double records = law.records;
	double shorter = 0;
	double longer = 1;
	uint64_t skip = 0;

	while (skip < law.limit)
	{
		double chance = law.n / records;

		shorter += longer * chance;
		if (shorter >= variate)
			break;
		longer *= 1 - chance;
		records += law.direction;

		if (host != NULL)
			host_poll(host, skip);
		if (++skip % (UINT64_C(1) << TRUSTED_SKIP_BITS) == 0)
		{
			variate = (variate - shorter) / (1 - shorter);
			shorter = 0;
			longer = 1;
		}
	}
	return finish_search(law, skip, rng);
}

/* One variate, and O(log log skip) rounds of O(min(n, skip)) time each. */
extern uint64_t search_by_newton(SkipLaw law, Rng *rng,
								 const SamplerHost *host);

#endif
