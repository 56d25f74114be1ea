/*
 * path_pages.h
 *	  How many pages a path looks at.
 */
#ifndef COSTS_PATH_PAGES_H
#define COSTS_PATH_PAGES_H

#include "nodes/pathnodes.h"

/* For one run, and on the low side where that depends on the rows' order. */
extern double path_pages(const Path *path);

/* Does that rest on an index condition whose value is not known yet? */
extern bool searches_by_parameter(PlannerInfo *root, const Path *scan);

/* The heap pages of a lookup whose filter rejects all that the index gives. */
extern double pages_to_find_none(const Path *path);

/* For the index part of a bitmap scan. */
extern double index_entries(const Path *bitmap_part);
extern double index_pages(const Path *bitmap_part);

/* The ordinary plan's pages, as seen from one driver. */
typedef struct OrdinaryWork
{
	List *driver_scans; /* of single tables, each run once */
	double loop_pages;	/* in loops over the driver's rows */
	double other_pages;
} OrdinaryWork;

extern OrdinaryWork divide_work(const Path *ordinary, const RelOptInfo *driver);

#endif
