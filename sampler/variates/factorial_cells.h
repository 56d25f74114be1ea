/*
 * factorial_cells.h
 *	  The rejection method behind the binomial and hypergeometric generators.
 */
#ifndef SAMPLER_FACTORIAL_CELLS_H
#define SAMPLER_FACTORIAL_CELLS_H

#include "sampler/variates/rng.h"

/*
 * A count's distribution, seen from its mode.  The count is one cell of a
 * table with fixed margins, so when it rises by d, some cells rise by d and
 * the others fall by d.  Its probability is in proportion to odds^d over the
 * product of the cells' factorials.
 */
typedef struct FactorialCells
{
	int pairs;			/* 1 or 2 */
	uint64_t rising[2]; /* at the mode; rising[0] is the count */
	uint64_t falling[2];

	/*
	 * log(odds * prod(falling + 1) / prod(rising + 1)).  It gets multiplied by
	 * d, so it must be accurate even when it is tiny.
	 */
	double tilt;
} FactorialCells;

/* log(P(mode + offset) / P(mode)); the offset must leave no cell negative. */
extern double factorial_cells_log_ratio(const FactorialCells *cells,
										int64_t offset);

/* A distance from the mode at which the probability has at least halved. */
extern uint64_t factorial_cells_halving_width(const FactorialCells *cells);

extern uint64_t factorial_cells_draw(const FactorialCells *cells, Rng *rng);

#endif
