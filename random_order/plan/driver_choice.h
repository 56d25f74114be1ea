/*
 * driver_choice.h
 *	  Which table is to be the driver, if any is worth an attempt.
 */
#ifndef RANDOM_ORDER_PLAN_DRIVER_CHOICE_H
#define RANDOM_ORDER_PLAN_DRIVER_CHOICE_H

#include "costs/path_pages.h"

typedef struct DriverOption
{
	RelOptInfo *rel;
	List *tables; /* rel itself, or its unpruned partitions */
	List *legs;	  /* the JoinLegs from it to the whole query */
	OrdinaryWork work;
	double ordinary_pages;
	double try_pages;  /* for the rest of the query, on one of its rows */
	double miss_pages; /* more, for a try that gives no row */

	/* By the planner's estimates */
	double matches;
	double match_pages;
} DriverOption;

/* Returns false if there is none. */
extern bool choose_driver(PlannerInfo *root, const Path *ordinary,
						  double wanted, DriverOption *best);

#endif
