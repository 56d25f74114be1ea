/*
 * remainder.h
 *	  The rows that a Stable Scan has not returned, from the ordinary plan.
 */
#ifndef STABLE_SCAN_REMAINDER_H
#define STABLE_SCAN_REMAINDER_H

#include "nodes/execnodes.h"

typedef struct Remainder Remainder;

/* The plan is a scan of one table, and its last column is the row's value. */
extern Remainder *remainder_create(PlanState *ordinary, bool ordered);

/*
 * For the rows whose value is above this one, a null counting as infinite.
 * How many of them are wanted is a hint, and 0 if unknown.
 */
extern void remainder_start(Remainder *remainder, double after, double wanted);

/* NULL after the last.  The row may have more columns than the plan's. */
extern TupleTableSlot *remainder_next(Remainder *remainder,
									  ItemPointer address);

extern void remainder_stop(Remainder *remainder);

#endif
