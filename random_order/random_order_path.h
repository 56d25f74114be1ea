/*
 * random_order_path.h
 *	  The path, cost and plan of Random Order.
 */
#ifndef RANDOM_ORDER_RANDOM_ORDER_PATH_H
#define RANDOM_ORDER_RANDOM_ORDER_PATH_H

#include "nodes/pathnodes.h"

/*
 * A path that yields the query's final target from rel in random order, costed
 * for reading so many rows.  NULL unless all that it would scan are heaps.
 */
extern Path *create_random_order_path(PlannerInfo *root, RelOptInfo *rel,
									  RelOptInfo *final_rel, double wanted);

#endif
