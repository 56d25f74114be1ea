/*
 * late_pass.h
 *	  A sample in one pass, for a clause that is found during planning.
 */
#ifndef TABLESAMPLE_PLAN_LATE_PASS_H
#define TABLESAMPLE_PLAN_LATE_PASS_H

#include "nodes/pathnodes.h"

/*
 * Replaces the paths of the table that a clause names, before it is joined.
 * The obstacle is why it needs one pass.
 */
extern void plan_late_pass(PlannerInfo *root, RelOptInfo *rel,
						   const char *obstacle);

#endif
