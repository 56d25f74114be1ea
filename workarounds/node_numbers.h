/*
 * node_numbers.h
 *	  Numbers that tell the planner's copies of a query from its look-alikes.
 */
#ifndef WORKAROUNDS_NODE_NUMBERS_H
#define WORKAROUNDS_NODE_NUMBERS_H

#include "support/tree_search.h"

/* For a statement that is about to be planned; skips sublinks that fail. */
extern void number_calls(Query *statement, NodeTest may_hold_draw);

/*
 * For a statement that may need no other numbers, as with REPEATABLE.  If it
 * does, number_calls() replaces this one.
 */
extern void number_clause(RangeTblEntry *table);

/*
 * These are 0 for what was not seen in time: the library was loaded during
 * planning, or the planner took it from a function that it inlined.
 */
extern uint64 entry_number(const RangeTblEntry *rte);
extern int subquery_number(const Query *subquery);

/* For a sublink in a select list: is the entry in that query's FROM? */
extern bool was_written_over(const Query *sublink, const RangeTblEntry *rte);

/* Erases from a node what tells where it stood, but not a subquery's number. */
extern void erase_position(Node *node);

#endif
