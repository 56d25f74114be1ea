/*
 * budget.h
 *	  Whether an attempt is worth going on with.
 */
#ifndef RANDOM_ORDER_EXECUTE_BUDGET_H
#define RANDOM_ORDER_EXECUTE_BUDGET_H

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
	double covered; /* the share of the order that has been visited */
	double spent;	/* pages */

	double slots_left; /* in the current frames */
	double most_matches;

	/* Prices, in pages */
	double slot_pages;
	double try_pages;
	double ordinary_pages;
} Progress;

typedef enum Luck
{
	GOOD_LUCK,
	FAIR_LUCK,
	BAD_LUCK
} Luck;

/* The share of the slots left that would have to be visited, and its price. */
extern double share_needed(const Progress *progress, Luck luck);
extern double pages_needed(const Progress *progress, Luck luck);

/* The pages that may be spent before the matches have to justify more. */
extern double pages_on_trust(const Progress *progress);

extern bool is_worth_going_on(const Progress *progress);

#endif
