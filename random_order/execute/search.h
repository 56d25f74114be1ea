/*
 * search.h
 *	  The rows of the driver that pass its filter, in random order, for as long
 *	  as that is worth while.
 */
#ifndef RANDOM_ORDER_EXECUTE_SEARCH_H
#define RANDOM_ORDER_EXECUTE_SEARCH_H

#include "random_order/execute/visible_keys.h"
#include "random_order/plan_notes.h"

/* Over all the searches of a node, for EXPLAIN. */
typedef struct SearchCounts
{
	uint64 slots_probed;
	uint64 rows_matched;
	uint32 frames; /* a bit for each FrameKind that served */
} SearchCounts;

typedef struct SearchRequest
{
	int64 wanted;
	Rng rng;
	VisibleKeys *keys;
	SearchCounts *counts;
	MemoryContext context; /* for all that the search allocates */
} SearchRequest;

typedef struct Search Search;

/* sources is a list of RowsNode. */
extern Search *search_begin(const SearchRequest *request, List *sources,
							Snapshot snapshot, const DriverNotes *notes);
extern void search_end(Search *search);

/* Returns NULL when there are no more, or on giving up. */
extern TupleTableSlot *search_next(Search *search);
extern bool search_gave_up(const Search *search);

/* Notes that the latest row is in the result, and returns its key. */
extern double search_note_match(Search *search);

#endif
