/*
 * equalities.h
 *	  What a statement's equalities may let a planner do with a subquery.
 */
#ifndef ONE_CALL_CITUS_EQUALITIES_H
#define ONE_CALL_CITUS_EQUALITIES_H

#include "nodes/parsenodes.h"

/*
 * May a condition outside this part of the statement set a key of a level
 * within it, of GROUP BY or PARTITION BY, to a constant?
 */
extern bool may_fix_group_key(Query *statement, const Query *part,
							  const Query *level);

/* Does it equate a column with one of an outer level? */
extern bool joins_outer_row(Query *subquery);

#endif
