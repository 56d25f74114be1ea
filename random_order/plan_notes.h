/*
 * plan_notes.h
 *	  What the planner tells each of the three nodes.
 *
 * Work is counted in pages looked at.  The estimates decide only when to give
 * up, never which rows come out.
 */
#ifndef RANDOM_ORDER_PLAN_NOTES_H
#define RANDOM_ORDER_PLAN_NOTES_H

#include "support/notes.h"

/* How the ordinary plan reads one table of the driver. */
typedef enum OrdinaryScan
{
	SCANS_ALL,
	SCANS_ENTRIES, /* those that the attempt's index gives too */
	SCANS_OTHERWISE
} OrdinaryScan;

typedef struct TableNotes
{
	OrdinaryScan scan;
	bool lists_entries;	   /* may it, if there is an index? */
	double ordinary_pages; /* on the low side */
	double entries;		   /* that its index gives, or else its matching rows */
	double pass_pages;	   /* to list them */
} TableNotes;

typedef struct DriverNotes
{
	bool locks_alike;	/* does the ordinary plan scan just these, whole? */
	double try_pages;	/* for the rest of the query, on one driver row */
	double miss_pages;	/* more, for a try that gives no row */
	double other_pages; /* the ordinary plan's, in other tables */
	double loop_pages;	/* more, which grow with the driver's rows */
	double matches;		/* the planner's guess, for the choice of frames */
} DriverNotes;

typedef struct OrderNotes
{
	int key_column; /* from 0 */
	bool descending;
	bool like_a_sort; /* does a rescan draw again, unless told to rewind? */
} OrderNotes;

#endif
