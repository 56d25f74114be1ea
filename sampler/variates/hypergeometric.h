/*
 * hypergeometric.h
 *	  How many of a sample fall into one part of the population.
 */
#ifndef SAMPLER_HYPERGEOMETRIC_H
#define SAMPLER_HYPERGEOMETRIC_H

#include "sampler/variates/factorial_cells.h"
#include "sampler/variates/rng.h"

/*
 * The good records among draws made without replacement, in constant expected
 * time.  draws <= good + bad, a sum that need not fit in 64 bits.
 */
extern uint64_t hypergeometric(Rng *rng, uint64_t good, uint64_t bad,
							   uint64_t draws);

/* The same distribution, seen from its mode. */
extern FactorialCells hypergeometric_cells(uint64_t good, uint64_t bad,
										   uint64_t draws);

#endif
