/*
 * entropy.h
 *	  Generators for callers that give no seed.
 */
#ifndef SUPPORT_ENTROPY_H
#define SUPPORT_ENTROPY_H

#include "sampler/variates/rng.h"

/* Starts rng on a sequence that no other call, in any process, shares. */
extern void rng_seed_unpredictably(Rng *rng);

/* Has the next call start over, from vitter_tsm.debug_seed if that is set. */
extern void restart_entropy(void);

#endif
