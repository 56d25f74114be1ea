/*
 * factorial_cells.c
 *	  Rejection from a staircase, for binomial and hypergeometric counts of any
 *	  size.
 *
 * The usual generators round a real proposal and subtract log-factorials, and
 * both fail as populations near 2^53.  Here the proposal is an integer, and
 * Stirling's series is rearranged so that its large terms cancel on paper.
 *
 * These distributions are log-concave: if the probability halves within some
 * width of the mode, it halves again within each further width.  So a
 * staircase whose steps halve lies above it, and about half of all proposals
 * are accepted.
 */
#include "sampler/variates/factorial_cells.h"

#include <stdbool.h>

#include "sampler/base/portable_math.h"
#include "sampler/variates/ziggurat.h"

#define LN2 0.6931471805599453

/* log Gamma(x) - ((x - 1/2) log x - x + log(2 pi) / 2), for a whole x >= 1. */
static double
stirling_error(double x)
{
	static const double small[] = {
		0.08106146679532726,  0.0413406959554093,	 0.02767792568499834,
		0.020790672103765093, 0.016644691189821193,	 0.013876128823070748,
		0.01189670994589177,  0.010411265261972096,	 0.009255462182712733,
		0.00833056343336287,  0.007573675487951841,	 0.00694284010720953,
		0.006408994188004207, 0.0059513701127588475, 0.005554733551962801};
	double inverse;
	double square;

	if (x < 16)
		return small[(int) x - 1];
	inverse = 1 / x;
	square = inverse * inverse;
	return inverse *
		   (1.0 / 12 -
			square * (1.0 / 360 - square * (1.0 / 1260 -
											square * (1.0 / 1680 -
													  square * (1.0 / 1188)))));
}

/* log((cell + change)! / cell!) - change * log(cell + 1) */
static double
factorial_curvature(uint64_t cell, int64_t change)
{
	double from = (double) cell + 1;
	double to = (double) (cell + (uint64_t) change) + 1;
	double d = (double) change;
	double v = d / (from + to);
	double stirling = stirling_error(to) - stirling_error(from);
	double square = v * v;
	double series;

	if (fabs(v) > 0x1p-6)
		return (to - 0.5) * portable_log(to / from) - d + stirling;

	/* log(to / from) = 2 atanh v, and the first term of that cancels d. */
	series =
		square * (1.0 / 3 +
				  square * (1.0 / 5 + square * (1.0 / 7 + square * (1.0 / 9))));
	return v * (d - 1 + (2 * to - 1) * series) + stirling;
}

double
factorial_cells_log_ratio(const FactorialCells *cells, int64_t offset)
{
	double result = (double) offset * cells->tilt;

	for (int i = 0; i < cells->pairs; i++)
		result -= factorial_curvature(cells->rising[i], offset) +
				  factorial_curvature(cells->falling[i], -offset);
	return result;
}

/*
 * With 1/v the sum of 1 / (cell + 1), the log of the probability falls over w
 * steps by w (w - 1) / (2 (v + w)) or more; this w makes that log 2 or more.
 */
uint64_t
factorial_cells_halving_width(const FactorialCells *cells)
{
	double precision = 0;

	for (int i = 0; i < cells->pairs; i++)
		precision += 1 / ((double) cells->rising[i] + 1) +
					 1 / ((double) cells->falling[i] + 1);
	return (uint64_t) (2.2 + sqrt(1.44 + 1.39 / precision));
}

uint64_t
factorial_cells_draw(const FactorialCells *cells, Rng *rng)
{
	uint64_t width = factorial_cells_halving_width(cells);

	for (;;)
	{
		uint64_t coins = rng_next(rng);
		bool downwards = coins & 1;
		const uint64_t *shrinking = downwards ? cells->rising : cells->falling;
		unsigned step = 0;
		uint64_t distance;
		int64_t offset;

		/* The steps beyond the 63rd hold less than 2^-63 of the mass. */
		while ((coins >>= 1) & 1)
			step++;

		/* The mode belongs to the upper side only, or it would count twice. */
		distance = step * width + rng_below(rng, width) + downwards;
		if (distance > shrinking[0] || distance > shrinking[cells->pairs - 1])
			continue;

		offset = downwards ? -(int64_t) distance : (int64_t) distance;
		if (rng_exponential(rng) + step * LN2 +
				factorial_cells_log_ratio(cells, offset) >=
			0)
			return cells->rising[0] + (uint64_t) offset;
	}
}
