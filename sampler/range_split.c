/*
 * range_split.c
 *	  Recursive hypergeometric splitting (Sanders et al. 2018, as in
 *	  Shekelyan and Cormode 2021, section 2).
 *
 * The "hypergeometric" method splits until each part has one pick.
 */
#include "sampler/range_split.h"

#include "sampler/method.h"
#include "sampler/variates/hypergeometric.h"

void
range_split_init(RangeSplit *split, uint64_t n, uint64_t N)
{
	split->waiting[0] = (RangePart){0, N - 1, n};
	split->depth = 1;
}

RangePart
range_split_next(RangeSplit *split, uint64_t max_picks, Rng *rng)
{
	RangePart part = split->waiting[--split->depth];

	while (part.picks > max_picks)
	{
		uint64_t lower_size = part.span / 2 + 1;
		RangePart upper = {part.first + lower_size, part.span - lower_size, 0};
		uint64_t lower_picks =
			hypergeometric(rng, lower_size, upper.span + 1, part.picks);

		upper.picks = part.picks - lower_picks;
		if (lower_picks == 0)
		{
			part = upper;
			continue;
		}
		if (upper.picks > 0)
			split->waiting[split->depth++] = upper;
		part.span = lower_size - 1;
		part.picks = lower_picks;
	}
	return part;
}

static void
start(Sampler *sampler)
{
	range_split_init(sampler->state, sampler->n, sampler->N);
}

static uint64_t
next_position(Sampler *sampler)
{
	RangePart part = range_split_next(sampler->state, 1, &sampler->rng);

	return part.first + rng_at_most(&sampler->rng, part.span);
}

const SampleMethod hypergeometric_method = {
	.name = "hypergeometric",
	.order = SAMPLE_ASCENDING,
	.population_bits = 64,
	.state_size = sizeof(RangeSplit),
	.start = start,
	.next = next_position,
};
