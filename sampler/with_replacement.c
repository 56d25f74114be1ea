/*
 * with_replacement.c
 *	  Sequential sampling with replacement (Shekelyan and Cormode 2021,
 *	  Algorithm 3).
 *
 * The paper keeps the part of the range that lies ahead in one double, which
 * cannot tell 2^64 positions apart.  We keep the position as an integer, and
 * compute only the gaps in floating point.
 */
#include "sampler/with_replacement.h"

#include "sampler/base/portable_math.h"
#include "sampler/method.h"
#include "sampler/variates/low_bits.h"
#include "sampler/variates/ziggurat.h"

/*
 * For a draw known to lie at most mask positions on.  Only part of the current
 * position is still ahead: even low bits would give up to twice the repeats.
 */
static uint64_t
redraw_nearby(SortedDraws *draws, uint64_t mask, Rng *rng)
{
	uint64_t skip;
	double fraction;

	do
	{
		if (draws->fraction_is_coarse)
			draws->fraction = rng_open_unit(rng);
		skip = rng_at_most(rng, mask);
		fraction = rng_open_unit(rng);
	} while (skip == 0 && fraction < draws->fraction);

	*draws = (SortedDraws){draws->position + skip, fraction, false};
	return draws->position;
}

uint64_t
sorted_draws_next(SortedDraws *draws, uint64_t n, uint64_t last, Rng *rng)
{
	uint64_t room = last - draws->position;
	double ahead = (double) room + (1 - draws->fraction);
	double inverse_n = 1 / (double) n;
	double reach = draws->fraction -
				   ahead * portable_expm1(-rng_exponential(rng) * inverse_n);
	uint64_t skip = reach < (double) room ? (uint64_t) reach : room;
	double scale = ahead * inverse_n;
	uint64_t mask = low_bits_mask(scale);

	if (mask != 0 && skip <= mask)
		return redraw_nearby(draws, mask, rng);

	/* Only rounding takes the fraction out of [0, 1). */
	draws->fraction = reach - (double) skip;
	if (draws->fraction >= 1)
		draws->fraction = 1 - 0x1p-53;
	draws->fraction_is_coarse = mask != 0;
	draws->position += redraw_low_bits(rng, skip, scale, room);
	return draws->position;
}

static uint64_t
next_position(Sampler *sampler)
{
	return sorted_draws_next(sampler->state, sampler->n, sampler->N - 1,
							 &sampler->rng);
}

const SampleMethod with_replacement_method = {
	.name = "with_replacement",
	.order = SAMPLE_ASCENDING,
	.population_bits = 64,
	.state_size = sizeof(SortedDraws),
	.next = next_position,
};
