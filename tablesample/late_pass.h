/*
 * late_pass.h
 *	  A sample in one pass, for a clause that is found during planning.
 */
#ifndef TABLESAMPLE_LATE_PASS_H
#define TABLESAMPLE_LATE_PASS_H

#include "nodes/pathnodes.h"

extern void install_late_pass(void);

/*
 * Replaces the paths of the table that a clause names, before it is joined.
 * The obstacle is why it needs one pass.
 */
extern void plan_late_pass(PlannerInfo *root, RelOptInfo *rel,
						   const char *obstacle);

#endif
