/*
 * listing.h
 *	  The entries of an index, in the order of their keys' values.
 */
#ifndef STABLE_SCAN_LISTING_H
#define STABLE_SCAN_LISTING_H

#include "nodes/execnodes.h"

#include "stable_scan/budget.h"

typedef struct Listing Listing;

typedef enum Listed
{
	LISTED_ENTRY, /* its value is the budget's position */
	LISTED_ALL,
	LISTED_TOO_DEARLY /* only between two values */
} Listed;

/* Over all rescans, for EXPLAIN. */
typedef struct ListingCounts
{
	uint64 lookups;
	uint64 passes;
} ListingCounts;

/* It charges the budget, and keeps its position. */
extern Listing *listing_open(ScanState *scan, Oid index, Budget *budget,
							 ListingCounts *counts);

/* False on a standby, if the primary has rebuilt the index since the snapshot.
 */
extern bool listing_has_every_row(const Listing *listing);

/* From the budget's lower bound to its upper one; then null keys, if wanted. */
extern void listing_start(Listing *listing, int64 seed);
extern Listed listing_next(Listing *listing, ItemPointer address);

/* Frees its memory, until it is started again. */
extern void listing_stop(Listing *listing);
extern void listing_close(Listing *listing);

#endif
