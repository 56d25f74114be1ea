/*
 * model.h
 *	  What it costs to look for rows, for VITTER and Random Order alike.
 *
 * Time chooses between frames.  Its unit is a look at a page in shared buffers.
 * Pages limit what may be spent before counting, or giving up.  The planner's
 * costs serve for neither: they take most pages for disk reads.
 *
 * Every input is a size, a statistic or a count of hits.  What was really spent
 * must stay out: it depends on which rows were found, so deciding by it would
 * favour the rows that are cheap to find.
 */
#ifndef COSTS_MODEL_H
#define COSTS_MODEL_H

#include "costs/constants.h"

/* How far from a count to place an estimate of its mean. */
typedef struct Margin
{
	double deviations;
	double extra;
} Margin;

/* The mean hits of probes like these, given that these had so many. */
extern double plausible_count(double seen, Margin margin);

/* A look at one of so many pages, chosen at random. */
extern double page_time(double pages);

/* A search for a key in an index of so many pages. */
extern double descent_time(double index_pages);

/* A pass that lists an index's entries. */
extern double pass_time(double index_pages, double entries);

/* Counting rows, of which a fraction lie on pages that are all visible. */
extern double count_time(double rows, double all_visible);

/* The matches at which listing them all takes as long as probing for some. */
extern double break_even_entries(double wanted, double slots, double slot_time);

/* The pages that an attempt may spend before its matches must justify more. */
extern double initial_budget(double ordinary_pages);

#endif
