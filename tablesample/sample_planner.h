/*
 * sample_planner.h
 *	  Planning TABLESAMPLE VITTER.
 */
#ifndef TABLESAMPLE_SAMPLE_PLANNER_H
#define TABLESAMPLE_SAMPLE_PLANNER_H

#include "nodes/pathnodes.h"

extern void install_sample_planner(void);

extern void estimate_sample_size(PlannerInfo *root, RelOptInfo *rel,
								 List *arguments, BlockNumber *pages,
								 double *tuples);

#endif
