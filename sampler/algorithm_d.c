/*
 * algorithm_d.c
 *	  Algorithm D (Vitter 1987, section 2), with exponential variates as in
 *	  equations (2.10) and (2.11).
 *
 * The paper carries V', the nth root of a uniform variate, from pick to pick.
 * For large n that is so near 1 that N (1 - V') has lost the skip's low bits,
 * so we carry -log V' instead and make each test on logarithms.
 */
#include "sampler/algorithm_d.h"

#include "sampler/base/falling_ratio.h"
#include "sampler/base/portable_math.h"
#include "sampler/method.h"
#include "sampler/variates/ziggurat.h"

#define NO_EXPONENT (-1.0)

void
algorithm_d_init(AlgorithmD *state, uint64_t n, uint64_t N)
{
	*state = (AlgorithmD){.n = n, .N = N, .exponent = NO_EXPONENT};
}

/* Steps D2 to D4, for n >= 2. */
static uint64_t
skip_by_rejection(AlgorithmD *state, Rng *rng)
{
	double n = (double) (int64_t) state->n;
	double N = (double) (int64_t) state->N;
	double possible_skips = N - n + 1;
	double inverse_possible = 1 / possible_skips;
	double inverse_later_picks = 1 / (n - 1);
	double exponent = state->exponent;
	int64_t skip;

	for (;; exponent = NO_EXPONENT)
	{
		double x;
		double slack;
		double ratio;

		/* D2 */
		if (exponent < 0)
			exponent = rng_exponential(rng) / n;
		x = -N * portable_expm1(-exponent);
		if (x >= possible_skips)
			continue;
		skip = (int64_t) x;

		/* The (n - 1)st root of f(0) / (U c g(X)), as a logarithm. */
		slack = exponent +
				(rng_exponential(rng) * inverse_later_picks - inverse_possible);

		/* D3: what the squeeze leaves over is the next pick's -log V'. */
		state->exponent =
			slack + portable_log1p((double) -skip * inverse_possible);
		if (state->exponent >= 0)
			break;

		/* D4: the ratio is f(skip) / f(0). */
		ratio = falling_ratio(N - 1, n - 1, (double) skip);
		if (slack + inverse_later_picks * portable_log(ratio) >= 0)
			break;
	}
	return redraw_low_bits(rng, skip, N * inverse_later_picks,
						   state->N - state->n);
}

uint64_t
algorithm_d_skip(AlgorithmD *state, Rng *rng)
{
	return algorithm_d_step(state, rng, skip_by_rejection);
}

static void
start(Sampler *sampler)
{
	algorithm_d_init(sampler->state, sampler->n, sampler->N);
}

static uint64_t
next_position(Sampler *sampler)
{
	return sampler_pick_after(sampler,
							  algorithm_d_skip(sampler->state, &sampler->rng));
}

const SampleMethod d_method = {
	.name = "d",
	.order = SAMPLE_ASCENDING,
	.population_bits = EXACT_COUNT_BITS,
	.state_size = sizeof(AlgorithmD),
	.start = start,
	.next = next_position,
};
