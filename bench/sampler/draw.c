/*
 * draw.c
 *	  Running our own methods, with a host that measures their memory.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/sampler/contenders.h"
#include "sampler/base/sort_positions.h"
#include "sampler/fisher_yates.h"
#include "sampler/method.h"

typedef struct Usage
{
	size_t bytes;
	size_t peak;
} Usage;

void *
allocate_or_exit(size_t bytes)
{
	void *memory = malloc(bytes);

	if (memory == NULL)
	{
		fprintf(stderr, "sampler_bench: could not allocate %zu bytes\n", bytes);
		exit(EXIT_FAILURE);
	}
	return memory;
}

/* Each block starts with its size. */
static void *
allocate(void *context, size_t bytes)
{
	Usage *usage = context;
	uint64_t *block = allocate_or_exit(sizeof(uint64_t) + bytes);

	block[0] = bytes;
	usage->bytes += bytes;
	if (usage->bytes > usage->peak)
		usage->peak = usage->bytes;
	return block + 1;
}

static void
release(void *context, void *memory)
{
	Usage *usage = context;
	uint64_t *block = (uint64_t *) memory - 1;

	usage->bytes -= block[0];
	free(block);
}

static void
ignore_interrupts(void *context)
{
	(void) context;
}

/* Kept from run to run, which is the point of fisher_yates. */
static Usage deck_usage;
static Deck deck = {
	.host = {allocate, release, ignore_interrupts, &deck_usage}};

static uint64_t
sum_of_sample(Sampler *sampler)
{
	uint64_t sum = 0;

	while (sampler->n > 0)
		sum += sampler_next(sampler);
	return sum;
}

static uint64_t
median_of_sample(Sampler *sampler)
{
	uint64_t n = sampler->n;
	uint64_t *positions = host_allocate(&sampler->host, n, sizeof(uint64_t));
	uint64_t median;

	for (uint64_t i = 0; i < n; i++)
		positions[i] = sampler_next(sampler);
	sort_positions(positions, n, sampler->N - 1, &sampler->host);
	median = positions[n / 2];
	host_release(&sampler->host, positions);
	return median;
}

static void
run(Job *job, const SampleMethod *method, uint64_t seed,
	uint64_t (*consume)(Sampler *))
{
	Usage usage = {0};
	SamplerHost host = {allocate, release, ignore_interrupts, &usage};
	Rng rng;

	rng_seed(&rng, seed, 0);
	for (uint64_t i = 0; i < job->repeats; i++)
	{
		Sampler sampler = {.method = method,
						   .host = host,
						   .rng = rng,
						   .n = job->n,
						   .N = job->N,
						   .deck = &deck};

		sampler_start(&sampler);
		job->checksum += consume(&sampler);
		sampler_finish(&sampler);
		rng = sampler.rng;
	}
	job->peak_bytes = usage.peak;
}

void
run_method(Job *job, uint64_t seed)
{
	const SampleMethod *method = sample_method_named(job->method);

	run(job, method != NULL ? method : &with_replacement_method, seed,
		sum_of_sample);
}

void
run_sorted_method(Job *job, uint64_t seed)
{
	run(job, sample_method_named(job->method + strlen(SORTED_PREFIX)), seed,
		median_of_sample);
}
