/*
 * algorithm_z.h
 *	  Which records of a stream enter a reservoir, in constant time for each.
 */
#ifndef SAMPLER_ALGORITHM_Z_H
#define SAMPLER_ALGORITHM_Z_H

#include "sampler/variates/rng.h"

/* Algorithm X serves until 22 n records have been seen; the paper's T. */
#define ALGORITHM_Z_THRESHOLD 22

/* The skip when no record enters among the stream's first INT64_MAX. */
#define ALGORITHM_Z_NEVER ((uint64_t) INT64_MAX)

/* A plain value: with a copy of the generator, a copy replays the skips. */
typedef struct AlgorithmZ
{
	uint64_t n;
	uint64_t seen;		/* the paper's t; stops at INT64_MAX */
	double exponential; /* n log W if one was left over, else negative */
} AlgorithmZ;

/* For a full reservoir: 1 <= n <= seen. */
extern void algorithm_z_init(AlgorithmZ *state, uint64_t n, uint64_t seen);

/*
 * The records to skip before the next one enters.  Counts them and that one as
 * seen.  The caller picks the record that it replaces.
 */
extern uint64_t algorithm_z_skip(AlgorithmZ *state, Rng *rng);

#endif
