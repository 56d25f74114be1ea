/*
 * binomial.c
 *	  Binomial variates.  The two cells are the successes and the failures.
 */
#include "sampler/variates/binomial.h"

#include "sampler/base/portable_math.h"

FactorialCells
binomial_cells(uint64_t trials, double p)
{
	/* trials * p = mean.high + rest, with more bits than a double has. */
	uint64_t leading_bits = (uint64_t) (p * 0x1p64);
	double trailing_bits = p * 0x1p64 - (double) leading_bits;
	Wide mean = wide_multiply(trials, leading_bits);
	double rest =
		((double) mean.low + (double) trials * trailing_bits) * 0x1p-64;
	double carry = floor(rest + p);
	uint64_t mode = mean.high + (uint64_t) carry;
	double below = (1 - p) * ((double) mode + 1);
	double ratio = p * ((double) (trials - mode) + 1) / below;
	FactorialCells cells = {
		.pairs = 1, .rising = {mode}, .falling = {trials - mode}};

	if (ratio < 0.5)
		cells.tilt = portable_log(ratio);
	else
		cells.tilt = portable_log1p((rest + 2 * p - carry - 1) / below);
	return cells;
}

uint64_t
binomial(Rng *rng, uint64_t trials, double p)
{
	FactorialCells cells;

	if (trials == 0 || p == 0)
		return 0;
	if (p > 0.5)
		return trials - binomial(rng, trials, 1 - p);
	cells = binomial_cells(trials, p);
	return factorial_cells_draw(&cells, rng);
}
