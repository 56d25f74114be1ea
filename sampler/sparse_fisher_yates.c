/*
 * sparse_fisher_yates.c
 *	  The sparse Fisher-Yates sampler (Ting 2021, Algorithm 2).
 */
#include "sampler/sparse_fisher_yates.h"

#include "sampler/method.h"

void
sparse_shuffle_init(SparseShuffle *shuffle, uint64_t N, const SamplerHost *host)
{
	shuffle->remaining = N;
	position_map_init(&shuffle->moved, host);
}

uint64_t
sparse_shuffle_next(SparseShuffle *shuffle, Rng *rng)
{
	uint64_t last;
	uint64_t chosen;
	uint64_t displaced;

	/* First, so that a host that refuses leaves the shuffle as it was. */
	position_map_reserve(&shuffle->moved, shuffle->moved.count + 1);

	last = --shuffle->remaining;
	chosen = rng_at_most(rng, last);
	displaced = position_map_remove(&shuffle->moved, last);
	if (chosen == last)
		return displaced;

	/* Values only move down the array, so displaced is never chosen itself. */
	return position_map_exchange(&shuffle->moved, chosen, displaced);
}

size_t
sparse_shuffle_peak_bytes(const SparseShuffle *shuffle, uint64_t more_draws)
{
	uint64_t count = shuffle->moved.count;

	/* A draw adds an entry at most, and entries never outnumber what remains.
	 */
	uint64_t most_added = shuffle->remaining == 0
							  ? UINT64_MAX / 2
							  : (shuffle->remaining - count) / 2 + 1;

	return position_map_peak_bytes(
		&shuffle->moved,
		count + (more_draws < most_added ? more_draws : most_added));
}

void
sparse_shuffle_free(SparseShuffle *shuffle)
{
	position_map_free(&shuffle->moved);
}

static void
start(Sampler *sampler)
{
	sparse_shuffle_init(sampler->state, sampler->N, &sampler->host);
}

static uint64_t
next_position(Sampler *sampler)
{
	return sparse_shuffle_next(sampler->state, &sampler->rng);
}

static void
finish(Sampler *sampler)
{
	sparse_shuffle_free(sampler->state);
}

const SampleMethod sparse_fisher_yates_method = {
	.name = "sparse_fisher_yates",
	.order = SAMPLE_SHUFFLED,
	.memory = SAMPLE_MEMORY_HASH_TABLE,
	.population_bits = 64,
	.state_size = sizeof(SparseShuffle),
	.start = start,
	.next = next_position,
	.finish = finish,
};
