/*
 * algorithm_l.c
 *	  Algorithm L (Li 1994).
 *
 * Give every record a uniform key and keep the n least.  While the greatest of
 * those is W, each record enters with probability W, so the skip is geometric;
 * and the next W is this one times the greatest of n uniform variates.
 */
#include "sampler/reservoir_method.h"
#include "sampler/variates/geometric.h"
#include "sampler/variates/ziggurat.h"

static uint64_t
next_skip(Sampler *sampler, uint64_t seen, void *state)
{
	double *log_w = state;

	(void) seen;
	*log_w -= rng_exponential(&sampler->rng) / (double) sampler->n;
	return geometric_skip(&sampler->rng, geometric_rate(portable_exp(*log_w)));
}

static void
start(Sampler *sampler)
{
	double log_w = 0;

	reservoir_method_run(sampler, next_skip, &log_w);
}

const SampleMethod l_method = RESERVOIR_METHOD("l", EXACT_COUNT_BITS, start);
