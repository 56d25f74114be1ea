/*
 * beta_binomial.c
 *	  The beta-binomial sampler (Ting 2021, section 3).
 *
 * Give every record a uniform key.  The least of the n picked keys is
 * Beta(1, n), and the skip is how many of the N - n others lie below it.  The
 * binomial's spread is far wider than the gaps between the values that a double
 * can give its mean, so the low bits are even at any N.
 */
#include "sampler/base/portable_math.h"
#include "sampler/method.h"
#include "sampler/variates/binomial.h"
#include "sampler/variates/ziggurat.h"

static uint64_t
next_position(Sampler *sampler)
{
	double least_key =
		-portable_expm1(-rng_exponential(&sampler->rng) / (double) sampler->n);

	return sampler_pick_after(
		sampler, binomial(&sampler->rng, sampler->N - sampler->n, least_key));
}

const SampleMethod beta_binomial_method = {
	.name = "beta_binomial",
	.order = SAMPLE_ASCENDING,
	.population_bits = 64,
	.next = next_position,
};
