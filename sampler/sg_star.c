/*
 * sg_star.c
 *	  Method SG* (Ahrens and Dieter 1985, as in Vitter 1987, section 3): count
 *	  a slightly larger sample, then replay it and thin it with Algorithm A.
 */
#include "sampler/algorithm_a.h"
#include "sampler/method.h"
#include "sampler/oversample.h"

typedef struct ReplayedOversample
{
	Rng replay;
	double rate;
	uint64_t candidates; /* not yet replayed */
} ReplayedOversample;

static void
start(Sampler *sampler)
{
	ReplayedOversample *state = sampler->state;

	state->rate = oversample_rate(sampler);
	while (state->candidates < sampler->n)
	{
		state->replay = sampler->rng;
		state->candidates = oversample(sampler, NULL, 0);
	}
}

static uint64_t
next_position(Sampler *sampler)
{
	ReplayedOversample *state = sampler->state;
	uint64_t dropped =
		algorithm_a_skip(sampler->n, state->candidates, &sampler->rng, NULL);
	uint64_t skip = dropped;

	for (uint64_t i = 0; i <= dropped; i++)
		skip += geometric_skip(&state->replay, state->rate);
	state->candidates -= dropped + 1;
	return sampler_pick_after(sampler, skip);
}

const SampleMethod sg_star_method = {
	.name = "sg_star",
	.order = SAMPLE_ASCENDING,
	.population_bits = EXACT_COUNT_BITS,
	.state_size = sizeof(ReplayedOversample),
	.start = start,
	.next = next_position,
};
