/*
 * join_route.h
 *	  An order of joins that starts from the driver, and suits a single row.
 */
#ifndef RANDOM_ORDER_PLAN_JOIN_ROUTE_H
#define RANDOM_ORDER_PLAN_JOIN_ROUTE_H

#include "random_order/recognize/join_steps.h"

typedef struct JoinLeg
{
	JoinStep *step;
	Path *inner;
	bool to_one;

	/* For one outer row */
	double rows;
	double pages;
	double miss_pages; /* more, if it drops the row */
	Cost cost;

	Cost startup_cost; /* for all of them */
} JoinLeg;

/*
 * Lists the JoinLegs from driver to the whole query, or returns false.  A leg
 * may give several rows only if to_many, and once the relations in first, which
 * may be NULL, are joined.
 */
extern bool find_join_route(PlannerInfo *root, RelOptInfo *driver, bool to_many,
							Relids first, List **legs);

/* Nested loops along the legs, above the driver's path. */
extern Path *create_route_path(PlannerInfo *root, Path *driver, List *legs);

#endif
