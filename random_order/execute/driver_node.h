/*
 * driver_node.h
 *	  The plan node that feeds an attempt the driver's rows, one for each scan.
 */
#ifndef RANDOM_ORDER_EXECUTE_DRIVER_NODE_H
#define RANDOM_ORDER_EXECUTE_DRIVER_NODE_H

#include "nodes/extensible.h"

#include "random_order/execute/search.h"

typedef struct Driver Driver;

extern const CustomScanMethods driver_plan_methods;

extern Driver *find_driver(PlanState *attempt);

/* Would an attempt in this transaction behave as the ordinary plan does? */
extern bool driver_suits_transaction(const Driver *driver);

/* The search begins when the attempt first asks for a row. */
extern void driver_start(Driver *driver, const SearchRequest *request);

/* The next row of the result and its key; NULL if the search is over. */
extern TupleTableSlot *driver_next_match(Driver *driver, PlanState *attempt,
										 double *key);

/* Returns whether the search was given up. */
extern bool driver_stop(Driver *driver);

#endif
