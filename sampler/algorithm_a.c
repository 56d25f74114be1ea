/*
 * algorithm_a.c
 *	  Algorithm A (Vitter 1987, appendix): one variate for each pick, and a
 *	  sequential search for the skip that it stands for.
 */
#include "sampler/algorithm_a.h"

#include "sampler/method.h"

static uint64_t
next_position(Sampler *sampler)
{
	return sampler_pick_after(sampler,
							  algorithm_a_skip(sampler->n, sampler->N,
											   &sampler->rng, &sampler->host));
}

const SampleMethod a_method = {
	.name = "a",
	.order = SAMPLE_ASCENDING,
	.population_bits = EXACT_COUNT_BITS,
	.next = next_position,
};
