/*
 * key_index.h
 *	  Searches of a B-tree whose first column is an integer.
 */
#ifndef STABLE_SCAN_KEY_INDEX_H
#define STABLE_SCAN_KEY_INDEX_H

#include "access/genam.h"
#include "access/stratnum.h"

#include "stable_scan/budget.h"

#define MAX_STRETCHES 64

typedef struct Stretch
{
	int64 first;
	int64 last;
} Stretch;

/* Every key of the index lies in one of these. */
typedef struct KeyCover
{
	int count;
	Stretch stretches[MAX_STRETCHES];
	double keys; /* in them all, present or not */
} KeyCover;

/* Each restarts a scan that has one condition. */
extern void search_for_key(IndexScanDesc scan, StrategyNumber comparison,
						   int64 key);
extern void search_for_nulls(IndexScanDesc scan);

/* For a scan that wants index tuples.  It charges the budget. */
extern void cover_keys(IndexScanDesc scan, Budget *budget, KeyCover *cover);

#endif
