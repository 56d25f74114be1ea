/*
 * key_index.c
 *	  Searches of a B-tree whose first column is an integer.
 *
 * Every row that the snapshot sees has its entry already, and VACUUM cannot
 * take that away.  So a gap between two entries has no such row, for as long
 * as the snapshot lasts.
 */
#include "postgres.h"

#include "access/relscan.h"
#include "catalog/pg_index.h"
#include "catalog/pg_type_d.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "frames/btree_leaves.h"
#include "stable_scan/key_index.h"

/* Gaps are sought while the cover has this many keys for each entry. */
#define SPARSE 1.5

/* A look is futile if it removes less than this much of its stretch. */
#define WORTHWHILE_GAP (1.0 / 64)
#define MAX_FUTILE_LOOKS 2

/* Not the middle, where one of an odd number of even clusters would lie. */
#define GOLDEN_SECTION 0.381966

void
search_for_key(IndexScanDesc scan, StrategyNumber comparison, int64 key)
{
	Relation index = scan->indexRelation;
	Oid opno = get_opfamily_member(index->rd_opfamily[0],
								   index->rd_opcintype[0], INT8OID, comparison);
	ScanKeyData condition;

	ScanKeyEntryInitialize(&condition, 0, 1, comparison, INT8OID, InvalidOid,
						   get_opcode(opno), Int64GetDatum(key));
	index_rescan(scan, &condition, 1, NULL, 0);
}

void
search_for_nulls(IndexScanDesc scan)
{
	ScanKeyData condition;

	ScanKeyEntryInitialize(&condition, SK_ISNULL | SK_SEARCHNULL, 1,
						   InvalidStrategy, InvalidOid, InvalidOid, InvalidOid,
						   (Datum) 0);
	index_rescan(scan, &condition, 1, NULL, 0);
}

/* The nearest key from here on, upwards or downwards. */
static bool
find_nearest(IndexScanDesc scan, Budget *budget, int64 from, bool upwards,
			 int64 *key)
{
	bool descending = scan->indexRelation->rd_indoption[0] & INDOPTION_DESC;
	double before;
	bool found;

	search_for_key(scan,
				   upwards ? BTGreaterEqualStrategyNumber
						   : BTLessEqualStrategyNumber,
				   from);
	before = pages_touched();
	found = index_getnext_tid(scan, upwards != descending
										? ForwardScanDirection
										: BackwardScanDirection) &&
			read_key(scan->indexRelation, scan->xs_itup, key);
	budget->index_pages += pages_touched() - before;
	return found;
}

static double
keys_in(Stretch stretch)
{
	return (double) ((uint64) stretch.last - (uint64) stretch.first) + 1;
}

/* Splits the widest stretch at a gap, and returns the fraction removed. */
static double
split_widest(IndexScanDesc scan, Budget *budget, KeyCover *cover)
{
	Stretch *widest = &cover->stretches[0];
	Stretch low;
	Stretch high;
	int64 point;
	double keys;

	for (int i = 1; i < cover->count; i++)
		if (keys_in(cover->stretches[i]) > keys_in(*widest))
			widest = &cover->stretches[i];
	low = high = *widest;
	keys = keys_in(*widest);
	point = low.first + (int64) (keys * GOLDEN_SECTION);

	/* The stretch's own ends may have been vacuumed since. */
	if (point == high.last ||
		!find_nearest(scan, budget, point, false, &low.last) ||
		!find_nearest(scan, budget, point + 1, true, &high.first) ||
		low.last < low.first || high.first > high.last)
		return 0;

	*widest = low;
	cover->stretches[cover->count++] = high;
	return 1 - (keys_in(low) + keys_in(high)) / keys;
}

static double
keys_covered(const KeyCover *cover)
{
	double keys = 0;

	for (int i = 0; i < cover->count; i++)
		keys += keys_in(cover->stretches[i]);
	return keys;
}

/* One stray key, or a sequence that was restarted, must not force a scan. */
void
cover_keys(IndexScanDesc scan, Budget *budget, KeyCover *cover)
{
	Stretch *all = &cover->stretches[0];
	int futile = 0;

	/* To pass over entries that are known dead could take the whole index. */
	scan->ignore_killed_tuples = false;
	cover->count =
		find_nearest(scan, budget, PG_INT64_MIN, true, &all->first) &&
		find_nearest(scan, budget, PG_INT64_MAX, false, &all->last) &&
		all->first <= all->last;

	while (keys_covered(cover) > SPARSE * budget->notes->entries &&
		   cover->count < MAX_STRETCHES && futile < MAX_FUTILE_LOOKS &&
		   may_look_for_gap(budget))
		futile =
			split_widest(scan, budget, cover) < WORTHWHILE_GAP ? futile + 1 : 0;
	cover->keys = keys_covered(cover);
}
