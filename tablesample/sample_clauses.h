/*
 * sample_clauses.h
 *	  Finds a query's TABLESAMPLE clauses before it is planned.
 */
#ifndef TABLESAMPLE_SAMPLE_CLAUSES_H
#define TABLESAMPLE_SAMPLE_CLAUSES_H

#include "nodes/parsenodes.h"

extern void install_sample_clauses(void);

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
