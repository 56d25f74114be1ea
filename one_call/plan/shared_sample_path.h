/*
 * shared_sample_path.h
 *	  Which query levels get a Shared Sample node, and what it is told.
 */
#ifndef ONE_CALL_PLAN_SHARED_SAMPLE_PATH_H
#define ONE_CALL_PLAN_SHARED_SAMPLE_PATH_H

#include "nodes/pathnodes.h"

/* For any query level, when its final relation has its paths */
extern void share_samples(PlannerInfo *root, RelOptInfo *final_rel);

#endif
