/*
 * skip_search.c
 *	  Newton's method on a skip's distribution (Vitter 1985, section 4).
 */
#include "sampler/variates/skip_search.h"

#include <math.h>

#include "sampler/base/falling_ratio.h"

/*
 * The plain product's error, summed over the skips, is about records * 2^-54
 * at most, and about n * 2^-28.  Within either of these limits it will do.
 */
#define MAX_PLAIN_RECORDS 0x1p27
#define MAX_PLAIN_PICKS 8

static double
probability_of_longer(SkipLaw law, double skip)
{
	double most_records = law.direction < 0 ? law.records : law.records + skip;

	if (law.records <= MAX_PLAIN_RECORDS || law.n <= MAX_PLAIN_PICKS)
		return falling_ratio(most_records, law.n, skip + 1);
	return compensated_falling_ratio(most_records, law.n, skip + 1);
}

/*
 * That probability is convex in the skip, so from 0 each step lands at or
 * before the first skip where it is down to the variate.
 */
uint64_t
search_by_newton(SkipLaw law, Rng *rng, const SamplerHost *host)
{
	double variate = rng_open_unit(rng);
	double skip = 0;

	while (skip < (double) law.limit)
	{
		double longer = probability_of_longer(law, skip);
		double slope;

		if (longer <= variate)
			return finish_search(law, (uint64_t) skip, rng);
		slope = longer * law.n / (law.records + (skip + 1) * law.direction);
		skip += ceil((longer - variate) / slope);
		host->check_for_interrupts(host->context);
	}
	return law.limit;
}
