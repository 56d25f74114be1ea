/*
 * citus_plans.h
 *	  Changes to a query that alter how Citus plans it, and not its meaning.
 */
#ifndef WORKAROUNDS_CITUS_PLANS_H
#define WORKAROUNDS_CITUS_PLANS_H

#include "nodes/parsenodes.h"

/* For a subquery that refers to no outer row: Citus hands out its result. */
extern void run_first(Query *subquery);
extern void keep_off_replicas(Query *subquery);
extern void run_first_unless_sharded(Query *subquery);

/* No write is to reach its replicas in one piece with all that it reads. */
extern void run_writes_apart(Query *statement);

/* Makes WITH ... INSERT ... SELECT an INSERT ... WITH ... SELECT, if it can. */
extern void move_with_into_insert(Query *statement);

/* Has a NOT MATERIALIZED query with one of these nodes run only once. */
extern void keep_citus_from_copying(Query *statement, List *draws);

#endif
