/*
 * membership.c
 *	  Membership checking (classical; as in Ting 2021, Algorithm 3): draw
 *	  again until the position is new.
 */
#include "sampler/base/position_map.h"
#include "sampler/method.h"

static void
start(Sampler *sampler)
{
	position_map_init(sampler->state, &sampler->host);
}

static uint64_t
next_position(Sampler *sampler)
{
	PositionMap *drawn = sampler->state;

	position_map_reserve(drawn, drawn->count + 1);
	for (uint64_t attempt = 0;; attempt++)
	{
		uint64_t position = rng_at_most(&sampler->rng, sampler->N - 1);

		if (position_map_add(drawn, position))
			return position;
		host_poll(&sampler->host, attempt);
	}
}

static void
finish(Sampler *sampler)
{
	position_map_free(sampler->state);
}

const SampleMethod membership_method = {
	.name = "membership",
	.order = SAMPLE_SHUFFLED,
	.memory = SAMPLE_MEMORY_HASH_TABLE,
	.population_bits = 64,
	.state_size = sizeof(PositionMap),
	.start = start,
	.next = next_position,
	.finish = finish,
};
