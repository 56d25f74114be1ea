/*
 * sort_positions.h
 *	  Sorting positions in place.  Unlike qsort, it can be interrupted.
 */
#ifndef SAMPLER_SORT_POSITIONS_H
#define SAMPLER_SORT_POSITIONS_H

#include "sampler/base/host.h"

/* No position may exceed last. */
extern void sort_positions(uint64_t *positions, size_t count, uint64_t last,
						   const SamplerHost *host);

#endif
