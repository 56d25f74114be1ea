/*
 * with_replacement.h
 *	  Independent uniform positions, in ascending order and constant memory.
 */
#ifndef SAMPLER_WITH_REPLACEMENT_H
#define SAMPLER_WITH_REPLACEMENT_H

#include <stdbool.h>

#include "sampler/variates/rng.h"

/* The latest order statistic, a real number.  Starts as zeroes. */
typedef struct SortedDraws
{
	uint64_t position;
	double fraction;
	bool fraction_is_coarse; /* a long gap left it few bits, or none */
} SortedDraws;

/* The least of the n >= 1 draws from [0, last] that are still to come. */
extern uint64_t sorted_draws_next(SortedDraws *draws, uint64_t n, uint64_t last,
								  Rng *rng);

#endif
