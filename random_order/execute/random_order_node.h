/*
 * random_order_node.h
 *	  The Random Order plan node.
 */
#ifndef RANDOM_ORDER_EXECUTE_RANDOM_ORDER_NODE_H
#define RANDOM_ORDER_EXECUTE_RANDOM_ORDER_NODE_H

#include "nodes/extensible.h"

/*
 * Its custom plans are the attempt, if any, and the ordinary plan.  Its private
 * list has the OrderNotes, and the terms that add up to the rows wanted.
 */
extern const CustomScanMethods random_order_plan_methods;

#endif
