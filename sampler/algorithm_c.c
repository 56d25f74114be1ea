/*
 * algorithm_c.c
 *	  Algorithm C (Vitter 1983, section 2.2): the skip is the least of n
 *	  uniform integers, below N, N - 1, ..., N - n + 1.
 */
#include "sampler/method.h"

static uint64_t
next_position(Sampler *sampler)
{
	uint64_t skip = UINT64_MAX;

	for (uint64_t k = 0; k < sampler->n; k++)
	{
		uint64_t candidate = rng_at_most(&sampler->rng, sampler->N - 1 - k);

		if (candidate < skip)
			skip = candidate;
		host_poll(&sampler->host, k);
	}
	return sampler_pick_after(sampler, skip);
}

const SampleMethod c_method = {
	.name = "c",
	.order = SAMPLE_ASCENDING,
	.population_bits = 64,
	.next = next_position,
};
