/*
 * algorithm_y.c
 *	  Algorithm Y (Vitter 1985, section 4): one variate for each skip, and
 *	  Newton's method for the skip that it stands for.
 */
#include "sampler/reservoir_method.h"
#include "sampler/variates/skip_search.h"

static uint64_t
next_skip(Sampler *sampler, uint64_t seen, void *state)
{
	SkipLaw law = reservoir_skip_law(sampler->n, seen, sampler->N - seen);

	(void) state;
	return search_by_newton(law, &sampler->rng, &sampler->host);
}

static void
start(Sampler *sampler)
{
	reservoir_method_run(sampler, next_skip, NULL);
}

const SampleMethod y_method = RESERVOIR_METHOD("y", EXACT_COUNT_BITS, start);
