/*
 * drivers.h
 *	  What a table needs, apart from its joins, to be the driver of a query.
 */
#ifndef RANDOM_ORDER_RECOGNIZE_DRIVERS_H
#define RANDOM_ORDER_RECOGNIZE_DRIVERS_H

#include "nodes/pathnodes.h"

/*
 * Lists the relations of the unpruned tables under rel.  Returns NIL unless
 * PostgreSQL's own scans would read all its rows from local heaps.
 */
extern List *find_driver_tables(PlannerInfo *root, RelOptInfo *rel);

extern bool is_grouped(const PlannerInfo *root);
extern bool groups_by_primary_key(PlannerInfo *root, const RelOptInfo *rel);

/* The OIDs of all that the proofs of uniqueness could rest on. */
extern List *list_unique_indexes(PlannerInfo *root);

#endif
