/*
 * row_bound.h
 *	  How many of a query's sorted rows are read, and when they are read again.
 */
#ifndef RANDOM_ORDER_RECOGNIZE_ROW_BOUND_H
#define RANDOM_ORDER_RECOGNIZE_ROW_BOUND_H

#include "nodes/pathnodes.h"

/*
 * These return bigint expressions that add up to the most rows read, a count
 * and then any offsets, or NIL.
 */
extern List *bound_by_limit(const PlannerInfo *root);
extern List *bound_by_row_number(const WindowAggPath *window);

extern double estimate_bound(PlannerInfo *root, List *terms);

/* Is a rescan with the same parameters to draw again, as a Sort's would? */
extern bool rescans_like_a_sort(const PlannerInfo *root);

/* Params for the columns that a LATERAL subquery takes from its neighbours. */
extern List *lateral_parameters(const PlannerInfo *root);

#endif
