/*
 * model.c
 *	  What it costs to look for rows, for VITTER and Random Order alike.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "costs/model.h"

/* The hits are about Poisson. */
double
plausible_count(double seen, Margin margin)
{
	return seen + margin.deviations * sqrt(seen) + margin.extra;
}

double
page_time(double pages)
{
	return pages <= NBuffers ? 1 : 1 + MISS_TIME * (1 - NBuffers / pages);
}

double
descent_time(double index_pages)
{
	return DESCENT_TIME - 1 + page_time(index_pages);
}

double
pass_time(double index_pages, double entries)
{
	return index_pages * page_time(index_pages) + entries * ENTRY_TIME;
}

double
count_time(double rows, double all_visible)
{
	return rows * (ROW_TIME + (1 - all_visible) * VISIBILITY_TIME);
}

/* For m matches, a list takes m entries and probing wanted * slots / m. */
double
break_even_entries(double wanted, double slots, double slot_time)
{
	return sqrt(wanted * slots * slot_time / ENTRY_TIME);
}

double
initial_budget(double ordinary_pages)
{
	return Min(FEW_PAGES, ordinary_pages / 2) +
		   Min(ordinary_pages * SMALL_PLAN_FRACTION,
			   LARGE_PLAN_PAGES + ordinary_pages * LARGE_PLAN_FRACTION);
}
