/*
 * estimates.h
 *	  The rows that pass a bound on stable_random(), and the spread of a key.
 */
#ifndef STABLE_SCAN_ESTIMATES_H
#define STABLE_SCAN_ESTIMATES_H

#include "nodes/pathnodes.h"

/* The value of a bound, put between 0 and 1; false if it is not known yet. */
extern bool guess_bound(PlannerInfo *root, Expr *bound, double *value);

/* Corrects the rows of a table, and of the paths that it has. */
extern void estimate_rows_within_bounds(PlannerInfo *root, RelOptInfo *rel);

/* The integers among which an index's keys lie, on the low side. */
extern double estimate_keys(PlannerInfo *root, IndexOptInfo *index, Var *key);

#endif
