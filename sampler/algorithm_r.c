/*
 * algorithm_r.c
 *	  Algorithm R (Vitter 1985, section 2, after Waterman): one variate for
 *	  each record, which decides both whether it enters and where.
 */
#include "sampler/reservoir_method.h"

static void
start(Sampler *sampler)
{
	uint64_t *positions = reservoir_method_fill(sampler);

	/* Not <, since N = 0 stands for 2^64. */
	for (uint64_t seen = sampler->n; seen != sampler->N; seen++)
	{
		uint64_t place = rng_at_most(&sampler->rng, seen);

		if (place < sampler->n)
			positions[place] = seen;
		host_poll(&sampler->host, seen);
	}
	reservoir_method_sort(sampler);
}

const SampleMethod r_method = RESERVOIR_METHOD("r", 64, start);
