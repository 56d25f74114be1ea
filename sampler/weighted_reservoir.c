/*
 * weighted_reservoir.c
 *	  Efraimidis and Spirakis's reservoir with exponential jumps (A-ExpJ, 2006).
 *
 * Give each record the key E / weight, with E exponential.  The smallest key
 * belongs to each record in proportion to its weight, and since exponentials
 * have no memory the same holds among the rest: the n smallest keys are n
 * successive draws.  The usual key, U^(1 / weight), sorts the other way and
 * rounds to 0 or 1 for extreme weights; we keep the logarithm of ours.
 *
 * A record beats the threshold, the largest key kept, with probability
 * 1 - exp(-hazard), where its hazard is weight times threshold.  So a single
 * exponential variate says how much hazard passes before one does.  Counting
 * down hazard, not weight, means that no sum of weights can overflow.
 */
#include "sampler/weighted_reservoir.h"

#include "sampler/base/portable_math.h"
#include "sampler/variates/ziggurat.h"

void
weighted_reservoir_init(WeightedReservoir *reservoir, uint64_t n)
{
	/* Every hazard is zero for now: no jump skips none, any jump skips all. */
	*reservoir = (WeightedReservoir){.n = n, .jump = n == 0 ? 1 : 0};
}

double
weighted_reservoir_draw_key(const WeightedReservoir *reservoir, Rng *rng,
							double weight)
{
	double exponential;

	if (reservoir->count < reservoir->n)
		exponential = rng_exponential(rng);
	else
	{
		/* The record is known to beat the threshold, so E < hazard. */
		double chance =
			-portable_expm1(-weighted_reservoir_hazard(reservoir, weight));

		exponential = -portable_log1p(-chance * rng_open_unit(rng));
	}
	return portable_log(exponential) - portable_log(weight);
}

bool
weighted_reservoir_admits(const WeightedReservoir *reservoir, double log_key)
{
	return reservoir->count < reservoir->n ||
		   (reservoir->n > 0 && log_key < reservoir->heap[0].log_key);
}

static void
sift_up(WeightedKey *heap, uint64_t hole, WeightedKey key)
{
	while (hole > 0 && heap[(hole - 1) / 2].log_key < key.log_key)
	{
		heap[hole] = heap[(hole - 1) / 2];
		hole = (hole - 1) / 2;
	}
	heap[hole] = key;
}

static void
replace_largest(WeightedKey *heap, uint64_t count, WeightedKey key)
{
	uint64_t hole = 0;

	for (uint64_t child = 1; child < count; child = 2 * hole + 1)
	{
		if (child + 1 < count && heap[child].log_key < heap[child + 1].log_key)
			child++;
		if (heap[child].log_key <= key.log_key)
			break;
		heap[hole] = heap[child];
		hole = child;
	}
	heap[hole] = key;
}

uint64_t
weighted_reservoir_insert(WeightedReservoir *reservoir, double log_key)
{
	WeightedKey key = {log_key, reservoir->count};

	if (reservoir->count < reservoir->n)
		sift_up(reservoir->heap, reservoir->count++, key);
	else
	{
		key.slot = reservoir->heap[0].slot;
		replace_largest(reservoir->heap, reservoir->count, key);
	}
	return key.slot;
}

void
weighted_reservoir_draw_jump(WeightedReservoir *reservoir, Rng *rng)
{
	if (reservoir->count < reservoir->n)
		return;
	reservoir->root_threshold = portable_exp(reservoir->heap[0].log_key / 2);
	reservoir->jump = rng_exponential(rng);
}
