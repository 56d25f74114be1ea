/*
 * budget.h
 *	  Whether an attempt is worth going on with.
 */
#ifndef RANDOM_ORDER_EXECUTE_BUDGET_H
#define RANDOM_ORDER_EXECUTE_BUDGET_H

#include "costs/model.h"

/*
 * Counts, and prices that were fixed beforehand.  Time or pages really spent
 * must stay out: they depend on which rows were found, so giving up by them
 * would favour the rows that are cheap to find.
 */
typedef struct Progress
{
	double wanted;
	double matches;
	double tries;	/* rows that passed the driver's filter */
	double covered; /* the fraction of the order that has been visited */
	double spent;	/* pages */

	double slots_left; /* in the current frames */
	double most_matches;

	/* Prices, in pages */
	double slot_pages;
	double try_pages;
	double ordinary_pages;
} Progress;

/* The fraction of the slots left that would have to be visited */
extern double fraction_needed(const Progress *progress, Margin margin);

extern double pages_needed(const Progress *progress, Margin margin);

extern bool is_worth_going_on(const Progress *progress);

#endif
