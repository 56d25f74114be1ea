/*
 * random_order_path.h
 *	  Answers ORDER BY random() LIMIT n without sorting all the rows.
 */
#ifndef RANDOM_ORDER_PLAN_RANDOM_ORDER_PATH_H
#define RANDOM_ORDER_PLAN_RANDOM_ORDER_PATH_H

#include "nodes/pathnodes.h"
#include "nodes/plannodes.h"

/* For a level that may get it, once its sorted or windowed rows have paths */
extern void offer_random_order(PlannerInfo *root, RelOptInfo *sorted);

/* By this process so far */
extern uint64 count_random_order_plans(void);

/* For a statement that has one */
extern void finish_random_order(PlannedStmt *statement);

#endif
