/*
 * budget.c
 *	  Whether a Stable Scan looks keys up, passes over its index, or gives up.
 *
 * It may stake a fifth of the ordinary plan's pages without a result.  Beyond
 * that it goes on only while the rows that it has found promise the rest for
 * less than the ordinary plan.
 */
#include "postgres.h"

#include <math.h>

#include "executor/instrument.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "stable_scan/budget.h"

/* It gives up after so many times those pages, whatever it expects. */
#define MOST_SCANS 2

/* For a cursor, or a LIMIT that is not known */
#define DEFAULT_ROWS_WANTED 20

/* A pass values so many entries in the time of one lookup. */
#define ENTRIES_PER_LOOKUP 25

/* With so many integers for each entry, valuing one takes several steps. */
#define VERY_SPARSE 128

Budget
open_budget(const StableNotes *notes, double lower, double upper,
			double rows_by_limit)
{
	Budget budget = {.notes = notes,
					 .lower = lower,
					 .upper = upper,
					 .rows_by_limit = rows_by_limit,
					 .wanted = INFINITY,
					 .position = lower};

	if (notes->stops_early)
		budget.wanted =
			1 + notes->share *
					(rows_by_limit > 0 ? rows_by_limit : DEFAULT_ROWS_WANTED);
	return budget;
}

static double
spent(const Budget *budget)
{
	return budget->index_pages + budget->heap_pages;
}

static double
pages_for_rows(const Budget *budget, double width)
{
	/* The rows of one key may well share a page. */
	return width * budget->notes->entries * (budget->heap_pages + 1) /
		   (budget->fetched + 1);
}

double
max_slice_size(void)
{
	return Min(work_mem * 1024.0, MaxAllocSize) / BYTES_PER_CANDIDATE / 2;
}

double
pages_by_way(const Budget *budget, Way way, double width)
{
	const StableNotes *notes = budget->notes;
	double rows = pages_for_rows(budget, width);

	if (way == BY_LOOKUPS)
		return rows + width * budget->keys * notes->descent_pages;

	/* A scan values only the rows that pass its filter, and would be faster. */
	if (notes->filtered && budget->keys > VERY_SPARSE * notes->entries)
		return INFINITY;
	return rows + notes->index_pages *
					  (1 + floor(width * notes->entries / max_slice_size()));
}

/* If the values so far, and one entry's worth more, had given so many rows. */
static double
width_ahead(const Budget *budget, double rows)
{
	double position = Min(budget->position, budget->upper);
	double covered = position - budget->lower + 1 / budget->notes->entries;
	double left = budget->upper - position;

	/* Once the guess has proved too low, expect as many again. */
	double missing = budget->returned < budget->wanted
						 ? budget->wanted - budget->returned
						 : budget->returned;

	return rows > 0 ? Min(left, missing * covered / rows) : left;
}

static double
likely_width(const Budget *budget)
{
	return width_ahead(budget, budget->returned + 1);
}

/*
 * To go beyond the stake, a filter must promise enough even if its rows so far
 * were lucky by two standard deviations.  After that, to give up costs more.
 */
static double
cautious_width(const Budget *budget)
{
	double root = Max(sqrt(budget->returned) - 1, 0);

	if (!budget->notes->filtered ||
		(root > 0 && spent(budget) > STAKE * budget->notes->ordinary_pages))
		return likely_width(budget);
	return width_ahead(budget, root * root);
}

static bool
can_afford(const Budget *budget, double next_step, double all_the_rest)
{
	double ordinary = budget->notes->ordinary_pages;
	double after_step = spent(budget) + next_step;

	return after_step <= STAKE * ordinary ||
		   (all_the_rest <= ordinary && after_step <= MOST_SCANS * ordinary);
}

static bool
can_afford_way(const Budget *budget, Way way)
{
	/* A pass is wasted unless its rows can be fetched too. */
	double next_step = way == BY_PASS
						   ? pages_by_way(budget, way, likely_width(budget))
						   : budget->notes->descent_pages + 1;

	return can_afford(budget, next_step,
					  pages_by_way(budget, way, cautious_width(budget)));
}

/* A pass saves pages long before it saves time. */
static bool
prefers_pass(const Budget *budget)
{
	const StableNotes *notes = budget->notes;
	double width = likely_width(budget);
	double by_lookups = pages_by_way(budget, BY_LOOKUPS, width);

	return pages_by_way(budget, BY_PASS, width) < by_lookups &&
		   (by_lookups > (1 - STAKE) * budget->notes->ordinary_pages ||
			width * budget->keys * ENTRIES_PER_LOOKUP > notes->entries);
}

Way
choose_way(const Budget *budget, bool can_list)
{
	bool can_look_up = can_list && can_afford_way(budget, BY_LOOKUPS);

	if (can_look_up && !prefers_pass(budget))
		return BY_LOOKUPS;
	if (can_afford_way(budget, BY_PASS))
		return BY_PASS;
	return can_look_up ? BY_LOOKUPS : GIVE_UP;
}

double
likely_entries(const Budget *budget)
{
	return likely_width(budget) * budget->notes->entries;
}

bool
may_fetch(const Budget *budget, double pages)
{
	return pages == 0 ||
		   can_afford(budget, pages,
					  pages + pages_for_rows(budget, cautious_width(budget)));
}

/*
 * Without a sort, a LIMIT cuts the ordinary plan short in the same proportion.
 * So it is the cost of all the rows within the bounds that must compare well.
 * And that plan may have its rows before a listing gets to the lower bound.
 */
bool
may_begin(const Budget *budget)
{
	const StableNotes *notes = budget->notes;
	double width = budget->upper - budget->lower;

	if (notes->ordered)
		return true;
	return pages_for_rows(budget, width) < notes->ordinary_pages &&
		   (budget->rows_by_limit <= 0 ||
			budget->rows_by_limit >= width * budget->lower * notes->entries);
}

bool
may_look_for_gap(const Budget *budget)
{
	return spent(budget) + 2 * budget->notes->descent_pages <=
		   STAKE / 2 * budget->notes->ordinary_pages;
}

double
pages_touched(void)
{
	return (double) (pgBufferUsage.shared_blks_hit +
					 pgBufferUsage.shared_blks_read +
					 pgBufferUsage.local_blks_hit +
					 pgBufferUsage.local_blks_read);
}
