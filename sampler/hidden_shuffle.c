/*
 * hidden_shuffle.c
 *	  The Hidden Shuffle method (Shekelyan and Cormode 2021, section 3).
 *
 * Positions are mirrored, as in the paper's Code 1: the N - n "high" items come
 * first, and the n "low" items last.
 */
#include "sampler/algorithm_a.h"
#include "sampler/method.h"
#include "sampler/variates/geometric.h"
#include "sampler/with_replacement.h"

typedef struct HiddenShuffle
{
	uint64_t high_items;
	uint64_t high_draws; /* the paper's H; those still to make */
	SortedDraws draws;
} HiddenShuffle;

/* Step 1: how many of a shuffle's first n swaps stay among the low items. */
static uint64_t
count_low_swaps(Sampler *sampler)
{
	uint64_t n = sampler->n;
	uint64_t N = sampler->N;
	uint64_t count = 0;

	for (uint64_t i = 0; i < n; i++)
	{
		/* The chance only falls, so skip at this one and thin afterwards. */
		double bound = (double) (n - i) / (double) (N - i);

		i += geometric_skip(&sampler->rng, geometric_rate(bound));
		if (i < n && rng_open_unit(&sampler->rng) * bound <
						 (double) (n - i) / (double) (N - i))
			host_poll(&sampler->host, count++);
	}
	return count;
}

static void
start(Sampler *sampler)
{
	HiddenShuffle *state = sampler->state;

	state->high_items = sampler->N - sampler->n;
	if (state->high_items > 0)
		state->high_draws = sampler->n - count_low_swaps(sampler);
}

static uint64_t
next_position(Sampler *sampler)
{
	HiddenShuffle *state = sampler->state;
	uint64_t gap = 0;

	/* Step 2.  A repeated draw yields nothing, and so leaves a pick to step 3.
	 */
	while (state->high_draws > 0)
	{
		uint64_t position =
			sorted_draws_next(&state->draws, state->high_draws--,
							  state->high_items - 1, &sampler->rng);

		if (position >= sampler->passed)
			return sampler_pick_after(sampler, position - sampler->passed);
	}

	/* Step 3 */
	if (sampler->passed < state->high_items)
		gap = state->high_items - sampler->passed;
	return sampler_pick_after(
		sampler, gap + algorithm_a_skip(sampler->n, sampler->N - gap,
										&sampler->rng, &sampler->host));
}

const SampleMethod hidden_shuffle_method = {
	.name = "hidden_shuffle",
	.order = SAMPLE_ASCENDING,
	.population_bits = EXACT_COUNT_BITS,
	.state_size = sizeof(HiddenShuffle),
	.start = start,
	.next = next_position,
};
