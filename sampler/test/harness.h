/*
 * harness.h
 *	  A host that watches memory and can interrupt, and drawing whole samples.
 */
#ifndef SAMPLER_TEST_HARNESS_H
#define SAMPLER_TEST_HARNESS_H

#include <stdbool.h>

#include "sampler/method.h"
#include "sampler/test/cmocka_all.h"

#define MAX_BLOCKS 8

/* Starts as zeroes. */
typedef struct Watch
{
	void *blocks[MAX_BLOCKS];
	size_t sizes[MAX_BLOCKS];
	size_t bytes;
	size_t peak_bytes;
	uint64_t checks;
	uint64_t interrupt_at; /* that check jumps to escape; 0 for none */
	jmp_buf escape;
} Watch;

extern SamplerHost watched_host(Watch *watch);

/* Runs a sample until it is interrupted, and says whether it was. */
extern bool is_interrupted(Sampler *sampler, Watch *watch);

/* Advances rng, checks that all memory came back, and returns the peak. */
extern size_t draw_sample(const SampleMethod *method, uint64_t n, uint64_t N,
						  Rng *rng, uint64_t *positions);

extern void sort_sample(uint64_t *positions, size_t n);

extern Rng seeded(uint64_t seed);

/* Whether the method's time or memory grows with N. */
extern bool is_linear(const SampleMethod *method);

#define for_each_method(method)                                                \
	for (const SampleMethod *const *entry = sample_methods,                    \
								   *(method) = *entry;                         \
		 (method) != NULL; (method) = *++entry)

#endif
