/*
 * harness.c
 *	  The tests' host.
 */
#include "sampler/test/harness.h"

#include <stdlib.h>

static size_t
slot_of(const Watch *watch, const void *block)
{
	for (size_t slot = 0; slot < MAX_BLOCKS; slot++)
	{
		if (watch->blocks[slot] == block)
			return slot;
	}
	abort();
}

static void *
allocate(void *context, size_t bytes)
{
	Watch *watch = context;
	size_t slot = slot_of(watch, NULL);

	watch->blocks[slot] = malloc(bytes);
	assert_non_null(watch->blocks[slot]);
	watch->sizes[slot] = bytes;
	watch->bytes += bytes;
	if (watch->bytes > watch->peak_bytes)
		watch->peak_bytes = watch->bytes;
	return watch->blocks[slot];
}

static void
release(void *context, void *block)
{
	Watch *watch = context;
	size_t slot = slot_of(watch, block);

	watch->bytes -= watch->sizes[slot];
	watch->blocks[slot] = NULL;
	free(block);
}

/* Reclaims everything before it jumps, as a memory context would after. */
static void
check_for_interrupts(void *context)
{
	Watch *watch = context;

	if (++watch->checks != watch->interrupt_at)
		return;
	for (size_t slot = 0; slot < MAX_BLOCKS; slot++)
	{
		if (watch->blocks[slot] != NULL)
			release(watch, watch->blocks[slot]);
	}
	longjmp(watch->escape, 1);
}

SamplerHost
watched_host(Watch *watch)
{
	return (SamplerHost){allocate, release, check_for_interrupts, watch};
}

bool
is_interrupted(Sampler *sampler, Watch *watch)
{
	sampler->host = watched_host(watch);
	if (setjmp(watch->escape) != 0)
		return true;
	sampler_start(sampler);
	while (sampler->n > 0)
		sampler_next(sampler);
	sampler_finish(sampler);
	return false;
}

size_t
draw_sample(const SampleMethod *method, uint64_t n, uint64_t N, Rng *rng,
			uint64_t *positions)
{
	Watch watch = {0};
	Sampler sampler = {.method = method,
					   .host = watched_host(&watch),
					   .rng = *rng,
					   .n = n,
					   .N = N};

	sampler_start(&sampler);
	for (uint64_t i = 0; i < n; i++)
		positions[i] = sampler_next(&sampler);
	sampler_finish(&sampler);
	assert_int_equal(sampler.n, 0);
	assert_int_equal(watch.bytes, 0);
	*rng = sampler.rng;
	return watch.peak_bytes;
}

static int
compare_positions(const void *a, const void *b)
{
	uint64_t first = *(const uint64_t *) a;
	uint64_t second = *(const uint64_t *) b;

	return (first > second) - (first < second);
}

void
sort_sample(uint64_t *positions, size_t n)
{
	qsort(positions, n, sizeof(uint64_t), compare_positions);
}

Rng
seeded(uint64_t seed)
{
	Rng rng;

	rng_seed(&rng, seed, 0);
	return rng;
}

bool
is_linear(const SampleMethod *method)
{
	return method == &s_method || method == &a_method || method == &r_method ||
		   method == &x_method || method == &fisher_yates_method;
}
