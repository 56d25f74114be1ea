/*
 * server_host.c
 *	  The server's memory and interrupts, for the algorithms in sampler/.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "support/server_host.h"

static void *
allocate(void *context, size_t bytes)
{
	return MemoryContextAllocHuge(context, bytes);
}

static void
release(void *context, void *memory)
{
	pfree(memory);
}

static void
check_for_interrupts(void *context)
{
	CHECK_FOR_INTERRUPTS();
}

SamplerHost
server_host(MemoryContext context)
{
	return (SamplerHost){allocate, release, check_for_interrupts, context};
}
