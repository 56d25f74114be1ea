/*
 * peers.c
 *	  The samplers that ours are compared with.
 *
 * The textbook Algorithm D does the arithmetic of the appendix of Vitter 1987,
 * with libm's exp and log.  It has our generator, inlined, and no iterator to
 * pay for.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_randist.h>

#include "bench/sampler/contenders.h"
#include "sampler/base/falling_ratio.h"
#include "sampler/variates/rng.h"

static double
uniform_root(Rng *rng, double degree)
{
	return exp(log(rng_open_unit(rng)) / degree);
}

/* *root is V': an nth root on entry, and an (n - 1)st on return. */
static double
textbook_rejection(Rng *rng, double n, double N, double *root)
{
	double possible_skips = N - n + 1;
	double inverse = 1 / (n - 1);

	for (;; *root = uniform_root(rng, n))
	{
		double x = N * (1 - *root);
		double skip = (double) (int64_t) x;
		double y;

		if (skip >= possible_skips)
			continue;
		y = exp(log(rng_open_unit(rng) * N / possible_skips) * inverse);
		*root = y * (1 - x / N) * (possible_skips / (possible_skips - skip));
		if (*root <= 1)
			return skip;
		if (N / (N - x) >=
			y * exp(-log(falling_ratio(N - 1, n - 1, skip)) * inverse))
		{
			*root = uniform_root(rng, n - 1);
			return skip;
		}
	}
}

static double
textbook_search(Rng *rng, double n, double N)
{
	double variate = rng_open_unit(rng);
	double tail = (N - n) / N;
	double skip = 0;

	while (tail > variate)
	{
		skip += 1;
		tail *= (N - n - skip) / (N - skip);
	}
	return skip;
}

static uint64_t
textbook_d(Rng *rng, int64_t n, int64_t population)
{
	double root = uniform_root(rng, (double) n);
	double N = (double) population;
	uint64_t sum = 0;

	for (; n > 1 && N > 13 * (double) n; n--)
	{
		N -= textbook_rejection(rng, (double) n, N, &root) + 1;
		sum += (uint64_t) (population - 1 - (int64_t) N);
	}
	if (n > 1)
	{
		for (; n > 1; n--)
		{
			N -= textbook_search(rng, (double) n, N) + 1;
			sum += (uint64_t) (population - 1 - (int64_t) N);
		}
		root = rng_open_unit(rng);
	}
	return sum + (uint64_t) (population - (int64_t) N + (int64_t) (N * root));
}

void
run_textbook_d(Job *job, uint64_t seed)
{
	Rng rng;

	rng_seed(&rng, seed, 0);
	for (uint64_t i = 0; i < job->repeats; i++)
		job->checksum += textbook_d(&rng, (int64_t) job->n, (int64_t) job->N);
}

/*
 * With GSL's default generator.  It chooses from an array, so give it the
 * cheapest one, of bytes, and keep that from run to run.
 */
void
run_gsl_ran_choose(Job *job, uint64_t seed)
{
	static unsigned char *records = NULL;
	static size_t capacity = 0;
	gsl_rng *rng = gsl_rng_alloc(gsl_rng_default);

	job->peak_bytes = job->N + job->n;
	if (records == NULL || capacity < job->peak_bytes)
	{
		free(records);
		capacity = job->peak_bytes;
		records = memset(allocate_or_exit(capacity), 1, capacity);
	}
	gsl_rng_set(rng, seed);
	for (uint64_t i = 0; i < job->repeats; i++)
	{
		gsl_ran_choose(rng, records + job->N, job->n, records, job->N, 1);
		job->checksum += records[job->N];
	}
	gsl_rng_free(rng);
}
