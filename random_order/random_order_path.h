/*
 * random_order_path.h
 *	  The path, cost and plan of Random Order.
 */
#ifndef RANDOM_ORDER_RANDOM_ORDER_PATH_H
#define RANDOM_ORDER_RANDOM_ORDER_PATH_H

#include "nodes/pathnodes.h"

/*
 * Returns a path to stand in for sorted, whose first sort key is random() and
 * of whose rows no more are read than the bound's terms add up to; or NULL.
 */
extern Path *create_random_order_path(PlannerInfo *root, Path *sorted,
									  const SortGroupClause *key, List *bound);

#endif
