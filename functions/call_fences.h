/*
 * call_fences.h
 *	  Keeps the planner from copying a call, or tying it to an outer row.
 */
#ifndef FUNCTIONS_CALL_FENCES_H
#define FUNCTIONS_CALL_FENCES_H

#include "nodes/parsenodes.h"

/* Changes, in place, a query that is about to be planned. */
extern void fence_calls(Query *query);

#endif
