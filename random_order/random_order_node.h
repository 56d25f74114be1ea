/*
 * random_order_node.h
 *	  The Random Order plan node.
 */
#ifndef RANDOM_ORDER_RANDOM_ORDER_NODE_H
#define RANDOM_ORDER_RANDOM_ORDER_NODE_H

#include "nodes/extensible.h"

/*
 * Its one custom plan leads to HeapRows nodes.  Its custom expressions are the
 * query's LIMIT and OFFSET, or none if those cannot be evaluated twice.
 */
extern const CustomScanMethods random_order_plan_methods;

#endif
