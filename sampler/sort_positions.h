/*
 * sort_positions.h
 *	  Sorting positions in place.  Unlike qsort, it can be interrupted.
 */
#ifndef SAMPLER_SORT_POSITIONS_H
#define SAMPLER_SORT_POSITIONS_H

#include "sampler/host.h"

/* No position may exceed last. */
extern void sort_positions(uint64_t *positions, size_t count, uint64_t last,
						   const SamplerHost *host);

/* The fastest way when they are few, or nearly in order. */
static inline void
insertion_sort(uint64_t *positions, size_t count)
{
	for (size_t i = 1; i < count; i++)
	{
		uint64_t position = positions[i];
		size_t place = i;

		if (positions[i - 1] <= position)
			continue;
		for (; place > 0 && positions[place - 1] > position; place--)
			positions[place] = positions[place - 1];
		positions[place] = position;
	}
}

#endif
