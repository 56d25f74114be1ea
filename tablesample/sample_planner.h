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

/*
 * The number of a clause, which all the planner's copies of it have too.  It
 * is 0 if the clause was not seen in time: the library was loaded during
 * planning, or the planner took the clause from a function that it inlined.
 *
 * A table's range entry has no use for this field, which every copy keeps.
 */
static inline uint64
clause_number(const RangeTblEntry *rte)
{
	return (uint64) rte->enrtuples;
}

#endif
