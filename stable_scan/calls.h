/*
 * calls.h
 *	  What a query asks of stable_random(): an order, or bounds on its value.
 */
#ifndef STABLE_SCAN_CALLS_H
#define STABLE_SCAN_CALLS_H

#include "nodes/pathnodes.h"

/* A condition that compares a call with what is fixed for the scan. */
typedef struct Bound
{
	FuncExpr *call;
	Expr *value; /* a float8 */
	bool is_lower;
} Bound;

extern bool read_bound(RestrictInfo *condition, Bound *bound);

/* One call on an integer column, with a fixed seed, and what is asked of it. */
typedef struct Request
{
	FuncExpr *call;
	Var *key;
	List *pathkeys; /* NIL if the query does not sort by it */
	Expr *lower;
	Expr *upper;
	List *filters; /* the table's other conditions */
} Request;

extern List *list_requests(PlannerInfo *root, RelOptInfo *rel);

/* Can it be evaluated once, when a scan begins? */
extern bool is_fixed_for_scan(Node *expression);

#endif
