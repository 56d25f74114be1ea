/*
 * algorithm_z.c
 *	  Algorithm Z (Vitter 1985, section 5; Vitter 1983, sections 3.3 and 3.4).
 *
 * As in algorithm_d.c, the tests are made on logarithms, and what the squeeze
 * leaves over of one variate proposes the next skip.
 */
#include "sampler/algorithm_z.h"

#include "sampler/base/falling_ratio.h"
#include "sampler/base/portable_math.h"
#include "sampler/reservoir_method.h"
#include "sampler/variates/low_bits.h"
#include "sampler/variates/skip_search.h"
#include "sampler/variates/ziggurat.h"

#define NO_EXPONENTIAL (-1.0)

void
algorithm_z_init(AlgorithmZ *state, uint64_t n, uint64_t seen)
{
	*state = (AlgorithmZ){.n = n, .seen = seen, .exponential = NO_EXPONENTIAL};
}

/* log(f(skip) / f(0)), for a skip that may be too long for an integer. */
static double
log_relative_probability(const AlgorithmZ *state, double skip)
{
	double t = (double) state->seen;

	return portable_log(
		falling_ratio(t + skip + 1, (double) state->n + 1, skip));
}

static uint64_t
skip_by_rejection(AlgorithmZ *state, Rng *rng)
{
	double n = (double) state->n;
	double t = (double) state->seen;
	double outside = (double) (state->seen - state->n + 1);
	/* log(f(0) / (c g(0))) */
	double log_fit = portable_log1p(-(n + outside / (t + 1)) / (t + 1));
	double exponential = state->exponential;
	double x;

	for (;; exponential = NO_EXPONENTIAL)
	{
		double log_w;
		double slack;

		if (exponential < 0)
			exponential = rng_exponential(rng);
		log_w = exponential / n;
		x = t * portable_expm1(log_w);

		/* log(f(0) / (U c g(X))) */
		slack = rng_exponential(rng) + log_fit + (n + 1) * log_w;

		state->exponential =
			slack - (n + 1) * portable_log1p(floor(x) / outside);

		if (state->exponential >= 0 ||
			slack + log_relative_probability(state, floor(x)) >= 0)
			break;
	}
	if (x >= 0x1p63)
		return ALGORITHM_Z_NEVER;
	return redraw_low_bits(rng, (uint64_t) x, t / n, ALGORITHM_Z_NEVER);
}

/* Counts skip records, and the one after them. */
static uint64_t
advance(AlgorithmZ *state, uint64_t from, uint64_t skip)
{
	if (skip >= ALGORITHM_Z_NEVER - from)
	{
		state->seen = ALGORITHM_Z_NEVER;
		return ALGORITHM_Z_NEVER;
	}
	state->seen = from + skip + 1;
	return skip;
}

uint64_t
algorithm_z_skip(AlgorithmZ *state, Rng *rng)
{
	uint64_t from = state->seen;
	uint64_t skip = 0;

	if (from >= ALGORITHM_Z_NEVER)
		return ALGORITHM_Z_NEVER;

	/*
	 * The search stops at the threshold and leaves the rest of the skip to
	 * rejection, or a small n with a small variate would search for hours.
	 */
	if (from / ALGORITHM_Z_THRESHOLD < state->n)
	{
		uint64_t threshold =
			state->n <= ALGORITHM_Z_NEVER / ALGORITHM_Z_THRESHOLD
				? state->n * ALGORITHM_Z_THRESHOLD
				: ALGORITHM_Z_NEVER;

		skip = search_sequentially(
			reservoir_skip_law(state->n, from, threshold - from), rng, NULL);
		if (from + skip < threshold)
			return advance(state, from, skip);
		state->seen = threshold;
	}
	return advance(state, from, skip + skip_by_rejection(state, rng));
}

static uint64_t
next_skip(Sampler *sampler, uint64_t seen, void *state)
{
	(void) seen;
	return algorithm_z_skip(state, &sampler->rng);
}

static void
start(Sampler *sampler)
{
	AlgorithmZ state;

	algorithm_z_init(&state, sampler->n, sampler->n);
	reservoir_method_run(sampler, next_skip, &state);
}

const SampleMethod z_method = RESERVOIR_METHOD("z", EXACT_COUNT_BITS, start);
