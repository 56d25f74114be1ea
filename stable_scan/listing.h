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
	LISTED_VALUE, /* which is then the budget's position */
	LISTED_ALL,
	LISTED_TOO_DEARLY
} Listed;

/* All the entries that have one value, in the order of the heap. */
typedef struct Entries
{
	ItemPointer addresses; /* until the next call */
	int count;
} Entries;

/* Over all rescans, for EXPLAIN. */
typedef struct ListingCounts
{
	uint64 lookups;
	uint64 passes;
} ListingCounts;

/* It charges the budget, and keeps its position. */
extern Listing *listing_open(ScanState *scan, Oid index, Budget *budget,
							 ListingCounts *counts);

/* False on a standby, if the index was rebuilt after the snapshot. */
extern bool listing_has_every_row(const Listing *listing);

/* From the budget's lower bound to its upper one; then null keys, if wanted. */
extern void listing_start(Listing *listing, int64 seed);
extern Listed listing_next(Listing *listing, Entries *entries);

/* Frees its memory, until it is started again. */
extern void listing_stop(Listing *listing);
extern void listing_close(Listing *listing);

#endif
