/*
 * call_numbers.h
 *	  Numbers that tell the planner's copies of a query from its look-alikes.
 *
 * Nodes have no field for an extension, so these borrow fields that mean
 * nothing where they stand, and that every copy keeps.
 */
#ifndef ONE_CALL_CALL_NUMBERS_H
#define ONE_CALL_CALL_NUMBERS_H

#include "one_call/sample_calls.h"

/* For a statement that is about to be planned.  It changes no plan. */
extern void number_calls(Query *statement);

/* 0 if the library was loaded during planning */
static inline int
subquery_number(const Query *subquery)
{
	return Max(-1 - subquery->stmt_location, 0);
}

/* The calls whose copies would not agree by themselves */
static inline int
kinds_to_share(const Query *subquery)
{
	return subquery_number(subquery) != 0 ? CALL_MAYBE_UNSEEDED : ANY_DRAW;
}

/* For a sublink in a select list: is the entry in that query's FROM? */
static inline bool
was_written_over(const Query *sublink, const RangeTblEntry *rte)
{
	int number = subquery_number(sublink);

	return rte->enrtuples < number &&
		   rte->enrtuples >= number - sublink->stmt_len;
}

#endif
