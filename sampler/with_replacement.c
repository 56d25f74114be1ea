/*
 * with_replacement.c
 *	  Sequential sampling with replacement (Shekelyan and Cormode 2021,
 *	  Algorithm 3).
 *
 * The paper keeps the share of the range that lies ahead in one double, which
 * cannot tell 2^64 positions apart.  We keep the position as an integer, and
 * compute only the gaps in floating point.
 */
#include "sampler/with_replacement.h"

#include "sampler/base/portable_math.h"
#include "sampler/method.h"
#include "sampler/variates/low_bits.h"
#include "sampler/variates/ziggurat.h"

uint64_t
sorted_draws_next(SortedDraws *draws, uint64_t n, uint64_t last, Rng *rng)
{
	uint64_t room = last - draws->position;
	double ahead = (double) room + (1 - draws->fraction);
	double inverse_n = 1 / (double) n;
	double reach = draws->fraction -
				   ahead * portable_expm1(-rng_exponential(rng) * inverse_n);
	uint64_t skip = reach < (double) room ? (uint64_t) reach : room;

	/* Only rounding takes the fraction out of [0, 1). */
	draws->fraction = reach - (double) skip;
	if (draws->fraction >= 1)
		draws->fraction = 1 - 0x1p-53;
	draws->position += redraw_low_bits(rng, skip, ahead * inverse_n, room);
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
