/*
 * ends.c
 *	  Where the entries that match an index condition begin and end.
 *
 *	WHERE tenant = 7 AND day >= '2024-01-01'
 *
 * As in a scan, they are set by equalities on the leading columns, and by
 * inequalities on the next.  Where there are several on one side, each is
 * applied, since their types may have no comparison with each other.
 */
#include "postgres.h"

#include "access/nbtree.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "frames/btree/ends.h"
#include "frames/btree/pages.h"

static RegProcedure
comparison_for(Relation index, ScanKey key)
{
	Oid type = index->rd_opcintype[key->sk_attno - 1];

	return get_opfamily_proc(
		index->rd_opfamily[key->sk_attno - 1], type,
		OidIsValid(key->sk_subtype) ? key->sk_subtype : type, BTORDER_PROC);
}

static bool
is_usable(Relation index, ScanKey key)
{
	if (key->sk_flags & (SK_SEARCHNULL | SK_SEARCHNOTNULL))
		return true;
	return !(key->sk_flags & (SK_ROW_HEADER | SK_SEARCHARRAY)) &&
		   RegProcedureIsValid(comparison_for(index, key));
}

static bool
is_equality(ScanKey key)
{
	return (key->sk_flags & SK_SEARCHNULL) ||
		   key->sk_strategy == BTEqualStrategyNumber;
}

/* The place before, or after, these values.  A missing key stands for NULL. */
static BTScanInsert
make_end(Relation index, ScanKey *values, int count, bool after)
{
	BTScanInsert end = _bt_mkscankey(index, NULL);

	end->keysz = count;
	end->nextkey = after;
	for (int i = 0; i < count; i++)
	{
		ScanKey column = &end->scankeys[i];

		if (!values[i] || (values[i]->sk_flags & SK_ISNULL))
			continue;
		column->sk_flags &= ~SK_ISNULL;
		column->sk_argument = values[i]->sk_argument;
		column->sk_collation = values[i]->sk_collation;
		fmgr_info(comparison_for(index, values[i]), &column->sk_func);
	}
	return end;
}

static void
add_end(Ends *ends, Relation index, ScanKey *values, int count, bool lower,
		bool strict)
{
	List **side = lower ? &ends->lower : &ends->upper;

	*side = lappend(*side, make_end(index, values, count, lower == strict));
}

/* The last of values is room for the key. */
static void
add_inequality(Ends *ends, Relation index, ScanKey *values, int count,
			   ScanKey key)
{
	int16 options = index->rd_indoption[count - 1];
	bool greater = key->sk_strategy > BTEqualStrategyNumber;

	values[count - 1] = NULL;
	add_end(ends, index, values, count, options & INDOPTION_NULLS_FIRST, true);
	if (key->sk_flags & SK_SEARCHNOTNULL)
		return;

	values[count - 1] = key;
	add_end(ends, index, values, count,
			options & INDOPTION_DESC ? !greater : greater,
			key->sk_strategy == BTLessStrategyNumber ||
				key->sk_strategy == BTGreaterStrategyNumber);
}

/* The keys come in the order of their columns. */
bool
condition_has_ends(Relation index, ScanKey keys, int nkeys)
{
	int equalities = 0;

	while (equalities < nkeys && is_equality(&keys[equalities]))
		equalities++;
	for (int i = 0; i < nkeys; i++)
		if (keys[i].sk_attno != Min(i, equalities) + 1 ||
			!is_usable(index, &keys[i]) ||
			(i > equalities && is_equality(&keys[i])))
			return false;
	return true;
}

/* A null argument matches nothing, so any ends are right for it. */
Ends
ends_of_condition(Relation index, ScanKey keys, int nkeys)
{
	ScanKey values[INDEX_MAX_KEYS];
	Ends ends = {0};
	int equalities = 0;

	Assert(condition_has_ends(index, keys, nkeys));
	for (; equalities < nkeys && is_equality(&keys[equalities]); equalities++)
		values[equalities] = &keys[equalities];
	if (equalities > 0)
	{
		add_end(&ends, index, values, equalities, true, false);
		add_end(&ends, index, values, equalities, false, false);
	}
	for (int i = equalities; i < nkeys; i++)
		add_inequality(&ends, index, values, equalities + 1, &keys[i]);
	return ends;
}

/* The first downlink of a page has no key, and stands for minus infinity. */
static OffsetNumber
downlink_to(Relation index, BTScanInsert end, Page page)
{
	OffsetNumber low = P_FIRSTDATAKEY(BTPageGetOpaque(page));
	OffsetNumber high = PageGetMaxOffsetNumber(page);

	while (low < high)
	{
		OffsetNumber middle = high - (high - low) / 2;
		int32 order = compare_to_pivot(index, end, page, middle);

		if (order > 0 || (order == 0 && end->nextkey))
			low = middle;
		else
			high = middle - 1;
	}
	return low;
}

void
downlinks_between(Relation index, const Ends *ends, Page page,
				  OffsetNumber *first, OffsetNumber *last)
{
	ListCell *cell;

	*first = P_FIRSTDATAKEY(BTPageGetOpaque(page));
	*last = PageGetMaxOffsetNumber(page);
	foreach (cell, ends->lower)
	{
		OffsetNumber offset = downlink_to(index, lfirst(cell), page);

		*first = Max(*first, offset);
	}
	foreach (cell, ends->upper)
	{
		OffsetNumber offset = downlink_to(index, lfirst(cell), page);

		*last = Min(*last, offset);
	}
}
