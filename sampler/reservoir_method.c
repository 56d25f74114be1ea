/*
 * reservoir_method.c
 *	  The framework of Vitter 1985, section 3.
 */
#include "sampler/reservoir_method.h"

#include "sampler/base/sort_positions.h"

uint64_t *
reservoir_method_fill(Sampler *sampler)
{
	PositionReservoir *reservoir = sampler->state;

	reservoir->positions =
		host_allocate(&sampler->host, sampler->n, sizeof(uint64_t));
	for (uint64_t i = 0; i < sampler->n; i++)
	{
		reservoir->positions[i] = i;
		host_poll(&sampler->host, i);
	}
	return reservoir->positions;
}

void
reservoir_method_sort(Sampler *sampler)
{
	PositionReservoir *reservoir = sampler->state;

	sort_positions(reservoir->positions, sampler->n, sampler->N - 1,
				   &sampler->host);
}

void
reservoir_method_run(Sampler *sampler, ReservoirSkip next_skip, void *state)
{
	uint64_t *positions = reservoir_method_fill(sampler);
	uint64_t seen = sampler->n;

	for (uint64_t step = 0; seen < sampler->N; step++)
	{
		uint64_t skip = next_skip(sampler, seen, state);

		if (skip >= sampler->N - seen)
			break;
		seen += skip;
		positions[rng_below(&sampler->rng, sampler->n)] = seen++;
		host_poll(&sampler->host, step);
	}
	reservoir_method_sort(sampler);
}

uint64_t
reservoir_method_next(Sampler *sampler)
{
	PositionReservoir *reservoir = sampler->state;

	return reservoir->positions[reservoir->cursor++];
}

void
reservoir_method_finish(Sampler *sampler)
{
	PositionReservoir *reservoir = sampler->state;

	host_release(&sampler->host, reservoir->positions);
}
