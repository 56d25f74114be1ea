/*
 * entropy.h
 *	  Generators for callers that give no seed.
 */
#ifndef SUPPORT_ENTROPY_H
#define SUPPORT_ENTROPY_H

#include "sampler/variates/rng.h"

/* Starts rng on a sequence that no other call, in any process, shares. */
extern void rng_seed_unpredictably(Rng *rng);

/* Has the next call start over, from this seed unless it is 0. */
extern void restart_entropy(int seed);

#endif
