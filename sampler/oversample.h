/*
 * oversample.h
 *	  The first pass of Methods SG and SG*.
 *
 * It picks each record independently, so whatever number it ends with, every
 * subset of that size is equally likely.
 */
#ifndef SAMPLER_OVERSAMPLE_H
#define SAMPLER_OVERSAMPLE_H

#include "sampler/method.h"
#include "sampler/variates/geometric.h"

/* Two standard deviations above n: the pass falls short 1 time in 40. */
static inline double
oversample_mean(uint64_t n)
{
	return (double) n + 2 * sqrt((double) n) + 1;
}

static inline double
oversample_rate(const Sampler *sampler)
{
	return geometric_rate(
		fmin(1, oversample_mean(sampler->n) / (double) sampler->N));
}

/* Counts the picks, and stores the first capacity of them. */
static inline uint64_t
oversample(Sampler *sampler, uint64_t *picks, uint64_t capacity)
{
	double rate = oversample_rate(sampler);
	uint64_t position = geometric_skip(&sampler->rng, rate);
	uint64_t count = 0;

	for (; position < sampler->N; count++)
	{
		if (count < capacity)
			picks[count] = position;
		position += 1 + geometric_skip(&sampler->rng, rate);
		host_poll(&sampler->host, count);
	}
	return count;
}

#endif
