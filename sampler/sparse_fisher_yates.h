/*
 * sparse_fisher_yates.h
 *	  A random permutation, one position at a time.  Every prefix is a uniform
 *	  sample, and memory follows the draws made, not the population.
 */
#ifndef SAMPLER_SPARSE_FISHER_YATES_H
#define SAMPLER_SPARSE_FISHER_YATES_H

#include "sampler/base/position_map.h"
#include "sampler/variates/rng.h"

typedef struct SparseShuffle
{
	uint64_t remaining; /* positions not yet drawn, modulo 2^64 */
	PositionMap moved;	/* where the shuffled array differs from 0, 1, 2, ... */
} SparseShuffle;

/* Shuffles [0, N).  Copies host, and allocates nothing yet. */
extern void sparse_shuffle_init(SparseShuffle *shuffle, uint64_t N,
								const SamplerHost *host);

/* Call it N times at most; drawing from N = 0 shuffles all 2^64 positions. */
extern uint64_t sparse_shuffle_next(SparseShuffle *shuffle, Rng *rng);

/* A bound on the memory held at any moment of so many further draws. */
extern size_t sparse_shuffle_peak_bytes(const SparseShuffle *shuffle,
										uint64_t more_draws);

extern void sparse_shuffle_free(SparseShuffle *shuffle);

#endif
