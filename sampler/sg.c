/*
 * sg.c
 *	  Method SG (Ahrens and Dieter 1985, as in Vitter 1987, section 3): store
 *	  a slightly larger sample made of geometric skips, and delete the surplus.
 */
#include "sampler/method.h"
#include "sampler/oversample.h"

#define DELETED UINT64_MAX

typedef struct StoredOversample
{
	uint64_t *picks;
	uint64_t cursor;
} StoredOversample;

static void
start(Sampler *sampler)
{
	StoredOversample *state = sampler->state;
	double mean = oversample_mean(sampler->n);
	uint64_t capacity = (uint64_t) (mean + 4 * sqrt(mean));
	uint64_t count;

	state->picks = host_allocate(&sampler->host, capacity, sizeof(uint64_t));
	do
		count = oversample(sampler, state->picks, capacity);
	while (count < sampler->n || count > capacity);

	for (uint64_t kept = count; kept > sampler->n;)
	{
		uint64_t *victim = &state->picks[rng_below(&sampler->rng, count)];

		kept -= *victim != DELETED;
		*victim = DELETED;
	}
}

static uint64_t
next_position(Sampler *sampler)
{
	StoredOversample *state = sampler->state;

	while (state->picks[state->cursor] == DELETED)
		state->cursor++;
	return state->picks[state->cursor++];
}

static void
finish(Sampler *sampler)
{
	StoredOversample *state = sampler->state;

	host_release(&sampler->host, state->picks);
}

const SampleMethod sg_method = {
	.name = "sg",
	.order = SAMPLE_ASCENDING,
	.memory = SAMPLE_MEMORY_ARRAY,
	.population_bits = EXACT_COUNT_BITS,
	.state_size = sizeof(StoredOversample),
	.start = start,
	.next = next_position,
	.finish = finish,
};
