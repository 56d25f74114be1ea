/*
 * row_shuffle.h
 *	  The rows that match a filter, in random order, for as long as asked.
 */
#ifndef RANDOM_ORDER_ROW_SHUFFLE_H
#define RANDOM_ORDER_ROW_SHUFFLE_H

#include "executor/tuptable.h"

#include "sampler/variates/rng.h"
#include "frames/slot_space.h"

typedef struct RowShuffle RowShuffle;

typedef struct ShuffleCounts
{
	uint64 slots_probed;
	uint64 rows_matched;
	uint64 sequential_passes;
} ShuffleCounts;

/*
 * sources has the HeapRows for each heap of space.  No more than bound rows
 * may be asked for, unless it is 0.  The work done is added to counts.
 */
extern RowShuffle *row_shuffle_begin(List *sources, SlotSpace *space, Rng rng,
									 int64 bound, ShuffleCounts *counts);

/* Puts the next row in a virtual slot, or empties that after the last. */
extern void row_shuffle_next(RowShuffle *shuffle, TupleTableSlot *result);

extern void row_shuffle_end(RowShuffle *shuffle);

#endif
