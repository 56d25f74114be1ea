/*
 * one_pass_limits.h
 *	  What a sample in one pass cannot do exactly.
 */
#ifndef TABLESAMPLE_RECOGNIZE_ONE_PASS_LIMITS_H
#define TABLESAMPLE_RECOGNIZE_ONE_PASS_LIMITS_H

#include "nodes/params.h"
#include "nodes/parsenodes.h"

/*
 * Raises an error if one pass cannot do what the query asks of its rti-th
 * table.  The obstacle is why it would have to.  A distributed statement is one
 * that Citus will plan.
 */
extern void check_one_pass(Query *query, Index rti, ParamListInfo parameters,
						   bool distributed, const char *obstacle);

/* One of those errors, for what only the planner's own form of a size shows. */
extern void refuse_dependent_size(const RangeTblEntry *rte,
								  const char *obstacle);

#endif
