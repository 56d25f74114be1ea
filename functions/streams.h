/*
 * streams.h
 *	  Which of a seed's many sequences a reservoir draws from.
 */
#ifndef FUNCTIONS_STREAMS_H
#define FUNCTIONS_STREAMS_H

#include "fmgr.h"

/*
 * One function's sample often feeds another's, under the same seed.  Seeded
 * results depend on these numbers.
 */
typedef enum ReservoirKind
{
	RESERVOIR_SAMPLE = 1,
	RESERVOIR_WEIGHTED = 2,
	RESERVOIR_MERGE = 3,
	RESERVOIR_ROWS = 4
} ReservoirKind;

extern uint64 stream_for_kind(ReservoirKind kind);

/* For the group or window frame that a transition function is starting */
extern uint64 stream_for_group(ReservoirKind kind, FunctionCallInfo fcinfo);

#endif
