/*
 * calls.h
 *	  What a query asks of stable_random(): an order, or bounds on its value.
 */
#ifndef STABLE_SCAN_CALLS_H
#define STABLE_SCAN_CALLS_H

#include "nodes/pathnodes.h"

/* A condition that compares a call with something that is fixed for the scan.
 */
typedef struct Bound
{
	FuncExpr *call;
	Expr *value; /* a float8 */
	bool is_lower;
} Bound;

extern bool read_bound(RestrictInfo *condition, Bound *bound);

/* The call by which the query wants this table in ascending order, or NULL. */
extern FuncExpr *ordering_call(PlannerInfo *root, RelOptInfo *rel);

/* The call's key if that is an integer column and the seed is fixed, or NULL.
 */
extern Var *listable_key(FuncExpr *call);

/* Can it be evaluated once, when a scan begins? */
extern bool is_fixed_for_scan(Node *expression);

#endif
