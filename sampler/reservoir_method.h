/*
 * reservoir_method.h
 *	  Running a reservoir algorithm over a range, as if it were a stream.
 */
#ifndef SAMPLER_RESERVOIR_METHOD_H
#define SAMPLER_RESERVOIR_METHOD_H

#include "sampler/method.h"

/* The state of each such method. */
typedef struct PositionReservoir
{
	uint64_t *positions;
	uint64_t cursor;
} PositionReservoir;

/*
 * The records to skip after seen of them.  Any number that reaches the end of
 * the range will do for a skip that goes beyond it.
 */
typedef uint64_t (*ReservoirSkip)(Sampler *sampler, uint64_t seen, void *state);

/* Fills the reservoir, replaces a random member after each skip, and sorts. */
extern void reservoir_method_run(Sampler *sampler, ReservoirSkip next_skip,
								 void *state);

/* Its first and last step, for a method that picks its own victims. */
extern uint64_t *reservoir_method_fill(Sampler *sampler);
extern void reservoir_method_sort(Sampler *sampler);

extern uint64_t reservoir_method_next(Sampler *sampler);
extern void reservoir_method_finish(Sampler *sampler);

/* Such methods differ only in how they start, which does all the work. */
#define RESERVOIR_METHOD(method_name, bits, run)                               \
	{                                                                          \
		.name = (method_name), .order = SAMPLE_ASCENDING,                      \
		.memory = SAMPLE_MEMORY_ARRAY, .population_bits = (bits),              \
		.state_size = sizeof(PositionReservoir), .start = (run),               \
		.next = reservoir_method_next, .finish = reservoir_method_finish,      \
	}

#endif
