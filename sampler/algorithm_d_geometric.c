/*
 * algorithm_d_geometric.c
 *	  Algorithm D with the geometric envelope (Vitter 1983, equation 2-8).
 *
 * It rejects one proposal in n, where the beta envelope rejects one in N/n, so
 * it is the closer fit when n^2 > N.
 */
#include "sampler/algorithm_d.h"
#include "sampler/base/falling_ratio.h"
#include "sampler/base/portable_math.h"
#include "sampler/method.h"
#include "sampler/variates/ziggurat.h"

/* For n >= 2.  Here state->exponent is a leftover exponential variate. */
static uint64_t
skip_by_rejection(AlgorithmD *state, Rng *rng)
{
	double n = (double) state->n;
	double N = (double) state->N;
	double rate = -portable_log1p(-(n - 1) / (N - 1));

	for (;;)
	{
		double exponential =
			state->exponent >= 0 ? state->exponent : rng_exponential(rng);
		double skip = floor(exponential / rate);
		double slack;

		state->exponent = -1;
		if (skip > N - n)
			continue;

		/* log(f(0) / (U c g(skip))) */
		slack = rng_exponential(rng) + skip * rate;
		state->exponent = slack + skip * portable_log1p(-(n - 1) / (N - skip));
		if (state->exponent >= 0 ||
			slack + portable_log(falling_ratio(N - 1, n - 1, skip)) >= 0)
			return redraw_low_bits(rng, (uint64_t) skip, 1 / rate,
								   state->N - state->n);
	}
}

static void
start(Sampler *sampler)
{
	algorithm_d_init(sampler->state, sampler->n, sampler->N);
}

static uint64_t
next_position(Sampler *sampler)
{
	return sampler_pick_after(
		sampler,
		algorithm_d_step(sampler->state, &sampler->rng, skip_by_rejection));
}

const SampleMethod d_geometric_method = {
	.name = "d_geometric",
	.order = SAMPLE_ASCENDING,
	.population_bits = EXACT_COUNT_BITS,
	.state_size = sizeof(AlgorithmD),
	.start = start,
	.next = next_position,
};
