/*
 * floyd.c
 *	  Floyd's algorithm (Bentley and Floyd 1987): draw from a range that grows
 *	  by one each time, and on a repeat take its newest position.
 *
 * Only the whole sample is uniform, not its order or a prefix of it.
 */
#include "sampler/base/position_map.h"
#include "sampler/method.h"

static void
start(Sampler *sampler)
{
	position_map_init(sampler->state, &sampler->host);
	position_map_reserve(sampler->state, sampler->n);
}

static uint64_t
next_position(Sampler *sampler)
{
	uint64_t newest = sampler->N - sampler->n;
	uint64_t position = rng_at_most(&sampler->rng, newest);

	if (position_map_add(sampler->state, position))
		return position;
	position_map_add(sampler->state, newest);
	return newest;
}

static void
finish(Sampler *sampler)
{
	position_map_free(sampler->state);
}

const SampleMethod floyd_method = {
	.name = "floyd",
	.order = SAMPLE_UNORDERED,
	.memory = SAMPLE_MEMORY_HASH_TABLE,
	.population_bits = 64,
	.state_size = sizeof(PositionMap),
	.start = start,
	.next = next_position,
	.finish = finish,
};
