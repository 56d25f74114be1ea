/*
 * host.h
 *	  How an algorithm that needs memory or time reaches its caller.
 *
 * Any callback may leave by longjmp.  The host must then reclaim what it has
 * handed out, as a memory context does.
 */
#ifndef SAMPLER_HOST_H
#define SAMPLER_HOST_H

#include <stddef.h>
#include <stdint.h>

typedef struct SamplerHost
{
	/* Uninitialized memory; does not return if there is none. */
	void *(*allocate)(void *context, size_t bytes);
	/* Never called with NULL. */
	void (*release)(void *context, void *memory);
	void (*check_for_interrupts)(void *context);
	void *context;
} SamplerHost;

/* Cheap steps between two checks for interrupts; a power of two. */
#define HOST_POLL_INTERVAL 65536

/* A size that overflows becomes SIZE_MAX, which no host can grant. */
static inline size_t
array_bytes(uint64_t count, size_t size)
{
	return count > SIZE_MAX / size ? SIZE_MAX : (size_t) count * size;
}

static inline void *
host_allocate(const SamplerHost *host, uint64_t count, size_t size)
{
	return host->allocate(host->context, array_bytes(count, size));
}

static inline void
host_release(const SamplerHost *host, void *memory)
{
	if (memory != NULL)
		host->release(host->context, memory);
}

/* Call in every step of a long loop, with a number that changes by 1. */
static inline void
host_poll(const SamplerHost *host, uint64_t step)
{
	if (step % HOST_POLL_INTERVAL == HOST_POLL_INTERVAL - 1)
		host->check_for_interrupts(host->context);
}

#endif
