/*
 * binomial.h
 *	  Binomial variates for any 64-bit number of trials.
 */
#ifndef SAMPLER_BINOMIAL_H
#define SAMPLER_BINOMIAL_H

#include "sampler/variates/factorial_cells.h"
#include "sampler/variates/rng.h"

/* The successes in so many trials, in constant expected time; 0 <= p <= 1. */
extern uint64_t binomial(Rng *rng, uint64_t trials, double p);

/* The same distribution, seen from its mode, for 0 < p <= 1/2. */
extern FactorialCells binomial_cells(uint64_t trials, double p);

#endif
