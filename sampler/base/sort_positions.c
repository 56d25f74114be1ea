/*
 * sort_positions.c
 *	  Quicksort that halves the range of values, which suits a uniform sample
 *	  and bounds the depth at 64.
 */
#include "sampler/base/sort_positions.h"

#define MAX_INSERTION_SORT 16

static void
insertion_sort(uint64_t *positions, size_t count)
{
	for (size_t i = 1; i < count; i++)
	{
		uint64_t position = positions[i];
		size_t place = i;

		for (; place > 0 && positions[place - 1] > position; place--)
			positions[place] = positions[place - 1];
		positions[place] = position;
	}
}

static void
sort_between(uint64_t *positions, size_t count, uint64_t first, uint64_t last,
			 const SamplerHost *host)
{
	uint64_t middle = first + (last - first) / 2;
	size_t lower = 0;

	if (count <= MAX_INSERTION_SORT || first == last)
	{
		insertion_sort(positions, count);
		return;
	}

	/* Always swapping is cheaper than a branch that goes either way. */
	for (size_t i = 0; i < count; i++)
	{
		uint64_t position = positions[i];

		positions[i] = positions[lower];
		positions[lower] = position;
		lower += position <= middle;
		host_poll(host, i);
	}
	sort_between(positions, lower, first, middle, host);
	sort_between(positions + lower, count - lower, middle + 1, last, host);
}

void
sort_positions(uint64_t *positions, size_t count, uint64_t last,
			   const SamplerHost *host)
{
	sort_between(positions, count, 0, last, host);
}
