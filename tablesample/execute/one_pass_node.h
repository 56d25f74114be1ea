/*
 * one_pass_node.h
 *	  The plan node that presents the rows of a late pass as the table's own.
 */
#ifndef TABLESAMPLE_EXECUTE_ONE_PASS_NODE_H
#define TABLESAMPLE_EXECUTE_ONE_PASS_NODE_H

#include "nodes/extensible.h"

/* Its one custom plan scans the WITH query: see late_pass.c. */
extern const CustomScanMethods one_pass_plan_methods;

#endif
