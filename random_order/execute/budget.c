/*
 * budget.c
 *	  Whether an attempt is worth going on with.
 *
 * The planner's guess of how many rows match is not asked.  Within its initial
 * budget an attempt goes on if a high estimate from its own matches says that
 * finishing is cheaper than starting over; beyond that, only if a low one does.
 */
#include "postgres.h"

#include "random_order/execute/budget.h"

double
fraction_needed(const Progress *progress, Margin margin)
{
	double missing = progress->wanted - progress->matches;
	double seen = plausible_count(progress->matches, margin);
	double least = missing / Max(progress->most_matches, 1);

	if (seen <= 0 || progress->covered >= 1)
		return 1;
	return Min(1, Max(least, missing / seen * progress->covered /
								 (1 - progress->covered)));
}

double
pages_needed(const Progress *progress, Margin margin)
{
	double fraction = fraction_needed(progress, margin);
	double slots = fraction * progress->slots_left;
	double tries = Min(progress->wanted - progress->matches, slots);

	if (progress->covered > 0)
		tries = fraction * progress->tries * (1 - progress->covered) /
				progress->covered;
	return slots * progress->slot_pages + tries * progress->try_pages;
}

bool
is_worth_going_on(const Progress *progress)
{
	Margin margin = progress->spent <= initial_budget(progress->ordinary_pages)
						? MATCHES_HIGH
						: MATCHES_LOW;

	return pages_needed(progress, margin) <= progress->ordinary_pages;
}
