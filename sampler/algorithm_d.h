/*
 * algorithm_d.h
 *	  n of N records in ascending order, in O(n) time and constant memory.
 */
#ifndef SAMPLER_ALGORITHM_D_H
#define SAMPLER_ALGORITHM_D_H

#include <stdbool.h>

#include "sampler/algorithm_a.h"
#include "sampler/variates/low_bits.h"
#include "sampler/variates/rng.h"

#define ALGORITHM_D_MAX_POPULATION MAX_EXACT_COUNT

/* Algorithm A takes over once N <= 13 n; the paper's 1 / alpha. */
#define ALGORITHM_D_HANDOVER 13

/* A plain value: with a copy of the generator, a copy replays the sample. */
typedef struct AlgorithmD
{
	uint64_t n;		  /* picks still to make */
	uint64_t N;		  /* records not yet passed */
	double exponent;  /* -log V' if one was left over, else negative */
	bool handed_over; /* to Algorithm A */
} AlgorithmD;

/* For 0 <= n <= N <= ALGORITHM_D_MAX_POPULATION. */
extern void algorithm_d_init(AlgorithmD *state, uint64_t n, uint64_t N);

/* The records to skip before the next pick.  Call it n times at most. */
extern uint64_t algorithm_d_skip(AlgorithmD *state, Rng *rng);

/* The steps that do not depend on the envelope. */
static inline uint64_t
algorithm_d_step(AlgorithmD *state, Rng *rng,
				 uint64_t (*skip_by_rejection)(AlgorithmD *, Rng *))
{
	uint64_t skip;

	/* D1 */
	if (state->N <= ALGORITHM_D_HANDOVER * state->n)
		state->handed_over = true;

	if (state->handed_over || state->n == 1)
		skip = algorithm_a_skip(state->n, state->N, rng, NULL);
	else
		skip = skip_by_rejection(state, rng);

	/* D5 */
	state->N -= skip + 1;
	state->n--;
	return skip;
}

#endif
