/*
 * budget.c
 *	  Whether an attempt is worth going on with.
 *
 * The planner's guess of how many rows match plays no part.  An attempt gets a
 * small share of the ordinary plan's pages on trust, and goes beyond that only
 * while its own matches predict that finishing is cheaper than starting over.
 */
#include "postgres.h"

#include <math.h>

#include "random_order/execute/budget.h"

/*
 * On trust: a few pages, which is all that a small table needs; a sixth of the
 * ordinary plan's; and of a large plan's, little more than a twenty-fourth.
 */
#define FEW_PAGES 30
#define SMALL_PLAN_SHARE (1.0 / 6)
#define LARGE_PLAN_SHARE (1.0 / 24)
#define LARGE_PLAN_PAGES 256

/* The mean of a Poisson count that came out as this one. */
static double
plausible_matches(double matches, Luck luck)
{
	if (luck == GOOD_LUCK)
		return matches + 2 * sqrt(matches) + 3;
	return luck == FAIR_LUCK ? matches + 1 : matches - sqrt(matches) / 2;
}

double
share_needed(const Progress *progress, Luck luck)
{
	double missing = progress->wanted - progress->matches;
	double seen = plausible_matches(progress->matches, luck);
	double least = missing / Max(progress->most_matches, 1);

	if (seen <= 0 || progress->covered >= 1)
		return 1;
	return Min(1, Max(least, missing / seen * progress->covered /
								 (1 - progress->covered)));
}

double
pages_needed(const Progress *progress, Luck luck)
{
	double share = share_needed(progress, luck);
	double slots = share * progress->slots_left;
	double tries = Min(progress->wanted - progress->matches, slots);

	if (progress->covered > 0)
		tries = share * progress->tries * (1 - progress->covered) /
				progress->covered;
	return slots * progress->slot_pages + tries * progress->try_pages;
}

double
pages_on_trust(const Progress *progress)
{
	double ordinary = progress->ordinary_pages;

	return Min(FEW_PAGES, ordinary / 2) +
		   Min(ordinary * SMALL_PLAN_SHARE,
			   LARGE_PLAN_PAGES + ordinary * LARGE_PLAN_SHARE);
}

bool
is_worth_going_on(const Progress *progress)
{
	Luck luck =
		progress->spent <= pages_on_trust(progress) ? GOOD_LUCK : BAD_LUCK;

	return pages_needed(progress, luck) <= progress->ordinary_pages;
}
