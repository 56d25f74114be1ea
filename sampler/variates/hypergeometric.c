/*
 * hypergeometric.c
 *	  Hypergeometric variates for 64-bit populations.
 *
 * The four cells are the good and the bad records, drawn and left.
 */
#include "sampler/variates/hypergeometric.h"

#include "sampler/base/portable_math.h"

/* Up to this many draws, making them one by one is faster than rejection. */
#define MAX_URN_DRAWS 32

static uint64_t
smaller(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static uint64_t
draw_from_urn(Rng *rng, uint64_t good, uint64_t total, uint64_t draws)
{
	uint64_t found = 0;

	for (uint64_t i = 0; i < draws; i++)
		found += rng_below(rng, total - i) < good - found;
	return found;
}

/* prod(falling) - prod(rising); near the mode, all their high bits cancel. */
static double
cross_difference(const FactorialCells *cells)
{
	return wide_difference(wide_multiply(cells->falling[0], cells->falling[1]),
						   wide_multiply(cells->rising[0], cells->rising[1]));
}

static double
sum_of(const uint64_t pair[2])
{
	return (double) pair[0] + (double) pair[1];
}

static double
product_of_successors(const uint64_t pair[2])
{
	return ((double) pair[0] + 1) * ((double) pair[1] + 1);
}

static void
raise_count(FactorialCells *cells, uint64_t change)
{
	for (int i = 0; i < 2; i++)
	{
		cells->rising[i] += change;
		cells->falling[i] -= change;
	}
}

/*
 * The probability rises while prod(falling) exceeds prod(rising + 1), and each
 * step takes good + bad + 2 off the excess.  The quotient may have more bits
 * than a double, so approach the mode from below: three rounds at most.
 */
static void
climb_to_mode(FactorialCells *cells, double population)
{
	for (;;)
	{
		double excess = cross_difference(cells) - (sum_of(cells->rising) + 1);
		double steps = excess / (population + 2) * (1 - 0x1p-48);

		if (excess <= 0)
			return;
		raise_count(cells, (uint64_t) steps + 1);
	}
}

FactorialCells
hypergeometric_cells(uint64_t good, uint64_t bad, uint64_t draws)
{
	uint64_t fewest = draws - smaller(draws, bad);
	FactorialCells cells = {.pairs = 2,
							.rising = {fewest, bad - (draws - fewest)},
							.falling = {good - fewest, draws - fewest}};
	double below;
	double ratio;

	climb_to_mode(&cells, (double) good + (double) bad);

	below = product_of_successors(cells.rising);
	ratio = product_of_successors(cells.falling) / below;
	if (ratio < 0.5 || ratio > 2)
		cells.tilt = portable_log(ratio);
	else
		cells.tilt =
			portable_log1p((cross_difference(&cells) +
							(sum_of(cells.falling) - sum_of(cells.rising))) /
						   below);
	return cells;
}

uint64_t
hypergeometric(Rng *rng, uint64_t good, uint64_t bad, uint64_t draws)
{
	FactorialCells cells;

	if (good == 0 || draws == 0)
		return 0;
	if (bad == 0)
		return draws;
	if (good <= UINT64_MAX - bad)
	{
		if (draws == good + bad)
			return good;
		/* The distribution is symmetric in good and draws. */
		if (smaller(good, draws) <= MAX_URN_DRAWS)
			return draw_from_urn(rng, good > draws ? good : draws, good + bad,
								 smaller(good, draws));
	}
	cells = hypergeometric_cells(good, bad, draws);
	return factorial_cells_draw(&cells, rng);
}
