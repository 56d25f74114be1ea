/*
 * unshareable_paths.h
 *	  The few paths on which the runs of a call could not share one draw.
 */
#ifndef ONE_CALL_PLAN_UNSHAREABLE_PATHS_H
#define ONE_CALL_PLAN_UNSHAREABLE_PATHS_H

#include "nodes/pathnodes.h"

/* For each relation in FROM, once it has its paths */
extern void rule_out_unshareable_paths(PlannerInfo *root, RelOptInfo *rel,
									   RangeTblEntry *rte);

#endif
