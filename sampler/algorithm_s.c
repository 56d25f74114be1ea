/*
 * algorithm_s.c
 *	  Algorithm S (Vitter 1983, section 2.1): one variate for each record.
 */
#include "sampler/method.h"

static uint64_t
next_position(Sampler *sampler)
{
	uint64_t skip = 0;

	while (rng_at_most(&sampler->rng, sampler->N - 1 - skip) >= sampler->n)
		host_poll(&sampler->host, skip++);
	return sampler_pick_after(sampler, skip);
}

const SampleMethod s_method = {
	.name = "s",
	.order = SAMPLE_ASCENDING,
	.population_bits = 64,
	.next = next_position,
};
