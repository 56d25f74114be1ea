/*
 * budget.h
 *	  Whether a Stable Scan looks keys up, passes over its index, or gives up.
 *
 * The rows are the same whichever it does, so unlike the choices in costs/
 * these may rest on what was really spent.
 */
#ifndef STABLE_SCAN_BUDGET_H
#define STABLE_SCAN_BUDGET_H

/* What the planner tells the node. */
typedef struct StableNotes
{
	Oid index;
	double entries;
	double index_pages;
	double descent_pages;
	double ordinary_pages; /* on the low side */
	double share;		   /* of the rows wanted, for one table of a tree */
	bool filtered;		   /* by more than the bounds? */
	bool bounded;		   /* if so, null keys do not pass */
	bool ordered;
	bool stops_early; /* is there a LIMIT or a cursor above? */
} StableNotes;

typedef struct Budget
{
	const StableNotes *notes;
	double lower; /* the bounds, both taken as inclusive */
	double upper;
	double rows_by_limit; /* with the offset; 0 if unknown */
	double wanted;		  /* rows: a guess, and perhaps infinite */
	double keys;		  /* that the index might hold */

	double position; /* the value reached; infinite for null keys */
	double fetched;
	double returned;
	double index_pages; /* spent */
	double heap_pages;
} Budget;

typedef enum Way
{
	BY_LOOKUPS,
	BY_PASS,
	GIVE_UP
} Way;

/* Of the ordinary plan's pages, what may be spent without a result. */
#define STAKE 0.2

extern Budget open_budget(const StableNotes *notes, double lower, double upper,
						  double rows_by_limit);

/* The keys or entries that a slice may expect: half of those that fit. */
#define BYTES_PER_CANDIDATE 24
extern double max_slice_size(void);

/* The pages that the values in a stretch of this width take. */
extern double pages_by_way(const Budget *budget, Way way, double width);

/* That the rows still wanted will take. */
extern double likely_entries(const Budget *budget);

extern Way choose_way(const Budget *budget, bool can_list);
extern bool may_fetch(const Budget *budget, double pages);
extern bool may_begin(const Budget *budget);
extern bool may_look_for_gap(const Budget *budget);

/* The backend's page accesses so far. */
extern double pages_touched(void);

#endif
