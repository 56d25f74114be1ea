/*
 * algorithm_b.c
 *	  Algorithm B (Vitter 1983, section 2.2): one variate for each pick, and
 *	  Newton's method for the skip that it stands for.
 */
#include "sampler/method.h"
#include "sampler/variates/skip_search.h"

static uint64_t
next_position(Sampler *sampler)
{
	SkipLaw law = sequential_skip_law(sampler->n, sampler->N);

	return sampler_pick_after(
		sampler, search_by_newton(law, &sampler->rng, &sampler->host));
}

const SampleMethod b_method = {
	.name = "b",
	.order = SAMPLE_ASCENDING,
	.population_bits = EXACT_COUNT_BITS,
	.next = next_position,
};
