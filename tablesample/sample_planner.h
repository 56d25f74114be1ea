/*
 * sample_planner.h
 *	  Planning TABLESAMPLE VITTER.
 */
#ifndef TABLESAMPLE_SAMPLE_PLANNER_H
#define TABLESAMPLE_SAMPLE_PLANNER_H

#include "nodes/pathnodes.h"

extern void install_sample_planner(void);

/* The SampleScanGetSampleSize callbacks of VITTER and VITTER_PERCENT. */
extern void estimate_by_rows(PlannerInfo *root, RelOptInfo *rel,
							 List *arguments, BlockNumber *pages,
							 double *tuples);
extern void estimate_by_percent(PlannerInfo *root, RelOptInfo *rel,
								List *arguments, BlockNumber *pages,
								double *tuples);

/* Is the table sampled by one of those methods?  By the second? */
extern bool is_our_sample(const RangeTblEntry *rte);
extern bool is_percent_sample(const RangeTblEntry *rte);

#endif
