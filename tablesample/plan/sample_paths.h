/*
 * sample_paths.h
 *	  Planning TABLESAMPLE VITTER.
 */
#ifndef TABLESAMPLE_PLAN_SAMPLE_PATHS_H
#define TABLESAMPLE_PLAN_SAMPLE_PATHS_H

#include "nodes/pathnodes.h"

/* For a table with one of our clauses, once it has its paths */
extern void finish_sampled_rel(PlannerInfo *root, RelOptInfo *rel,
							   RangeTblEntry *rte);

/* For any query level, at its end */
extern void check_sampled_rels(PlannerInfo *root);

/* Returns the clause, if it has taken it away, for the caller to put back. */
extern TableSampleClause *hide_clause_if_not_heap(RangeTblEntry *rte);

/* The SampleScanGetSampleSize callbacks of VITTER and VITTER_PERCENT. */
extern void estimate_by_rows(PlannerInfo *root, RelOptInfo *rel,
							 List *arguments, BlockNumber *pages,
							 double *tuples);
extern void estimate_by_percent(PlannerInfo *root, RelOptInfo *rel,
								List *arguments, BlockNumber *pages,
								double *tuples);

#endif
