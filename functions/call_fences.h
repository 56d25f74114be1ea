/*
 * call_fences.h
 *	  Keeps the planner from copying a call, or tying it to an outer row.
 */
#ifndef FUNCTIONS_CALL_FENCES_H
#define FUNCTIONS_CALL_FENCES_H

#include "nodes/parsenodes.h"

/* Changes, in place, a query that is about to be planned. */
extern void fence_calls(Query *query);

/* For a subquery with this many query levels above it */
extern bool refers_to_outer_row(Query *query, int depth);

#endif
