/*
 * remainder.c
 *	  The rows that a Stable Scan has not returned, from the ordinary plan.
 *
 * A Sort node would not do.  No LIMIT reaches it through a custom scan, so it
 * would write the whole table to disk.  This sort keeps only the first rows
 * where few seem to be wanted, and runs again if more are.  Addresses break
 * ties, so the second run begins with the rows of the first.
 */
#include "postgres.h"

#include "access/relscan.h"
#include "catalog/pg_operator_d.h"
#include "catalog/pg_type_d.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "utils/tuplesort.h"

#include "stable_scan/remainder.h"
#include "support/columns.h"

/* What a sort adds to each row, roughly. */
#define ROW_OVERHEAD 64

/* Up to so many rows, keeping more does not slow a bounded sort. */
#define CHEAP_ROWS 10000

struct Remainder
{
	PlanState *ordinary;
	bool has_run;
	int value_column; /* from 0; in a sort, the address follows */
	double after;

	TupleTableSlot *unsorted; /* NULL if no order is wanted */
	TupleTableSlot *sorted;
	Tuplesortstate *sort;
	int64 found;
	int64 kept;
	int64 returned;
};

Remainder *
remainder_create(PlanState *ordinary, bool ordered)
{
	Remainder *remainder = palloc0(sizeof(Remainder));
	List *columns = ordinary->plan->targetlist;

	remainder->ordinary = ordinary;
	remainder->value_column = list_length(columns) - 1;
	if (ordered)
	{
		TargetEntry *address = makeTargetEntry(
			(Expr *) makeNullConst(TIDOID, -1, InvalidOid), 0, NULL, false);
		TupleDesc row = ExecTypeFromTL(lappend(list_copy(columns), address));

		remainder->unsorted =
			ExecInitExtraTupleSlot(ordinary->state, row, &TTSOpsVirtual);
		remainder->sorted =
			ExecInitExtraTupleSlot(ordinary->state, row, &TTSOpsMinimalTuple);
	}
	return remainder;
}

/* As WHERE CURRENT OF finds it: an index-only scan has no column for it. */
static ItemPointer
current_address(PlanState *scan)
{
	while (IsA(scan, ResultState))
		scan = outerPlanState(scan);
	if (IsA(scan, IndexOnlyScanState))
		return &((IndexOnlyScanState *) scan)->ioss_ScanDesc->xs_heaptid;
	Assert(IsA(scan, SeqScanState) || IsA(scan, IndexScanState) ||
		   IsA(scan, BitmapHeapScanState));
	return &((ScanState *) scan)->ss_ScanTupleSlot->tts_tid;
}

static void
start_ordinary(Remainder *remainder)
{
	if (remainder->has_run)
		ExecReScan(remainder->ordinary);
	remainder->has_run = true;
}

static TupleTableSlot *
next_ordinary_row(Remainder *remainder)
{
	int value = remainder->value_column;

	for (;;)
	{
		TupleTableSlot *row = ExecProcNode(remainder->ordinary);

		if (TupIsNull(row))
			return NULL;
		slot_getallattrs(row);
		if (row->tts_isnull[value] ||
			DatumGetFloat8(row->tts_values[value]) > remainder->after)
			return row;
	}
}

static void
add_to_sort(Remainder *remainder, TupleTableSlot *row)
{
	TupleTableSlot *copy = remainder->unsorted;
	int address = remainder->value_column + 1;

	copy_columns(copy, row, address);
	copy->tts_values[address] =
		PointerGetDatum(current_address(remainder->ordinary));
	copy->tts_isnull[address] = false;
	tuplesort_puttupleslot(remainder->sort, ExecStoreVirtualTuple(copy));
}

/* Keeps the first so many rows, or all for 0. */
static void
sort_rows(Remainder *remainder, int64 bound)
{
	AttrNumber columns[] = {(AttrNumber) (remainder->value_column + 1),
							(AttrNumber) (remainder->value_column + 2)};
	Oid operators[] = {Float8LessOperator, TIDLessOperator};
	Oid collations[] = {InvalidOid, InvalidOid};
	bool nulls_first[] = {false, false};
	TupleTableSlot *row;

	remainder_stop(remainder);
	remainder->sort = tuplesort_begin_heap(
		remainder->sorted->tts_tupleDescriptor, lengthof(columns), columns,
		operators, collations, nulls_first, work_mem, NULL,
		bound > 0 ? TUPLESORT_ALLOWBOUNDED : TUPLESORT_NONE);
	if (bound > 0)
		tuplesort_set_bound(remainder->sort, bound);

	start_ordinary(remainder);
	for (remainder->found = 0; (row = next_ordinary_row(remainder));
		 remainder->found++)
		add_to_sort(remainder, row);
	tuplesort_performsort(remainder->sort);
	remainder->kept =
		bound > 0 ? Min(bound, remainder->found) : remainder->found;
}

/* A join above may reject many rows, so keep those that memory has room for. */
static int64
rows_to_keep(const Remainder *remainder, double wanted)
{
	double row_bytes = remainder->ordinary->plan->plan_width + ROW_OVERHEAD;
	double that_fit = work_mem * 1024.0 / row_bytes;
	double rows = Max(2 * wanted, Min(that_fit / 4, CHEAP_ROWS));

	return wanted > 0 && rows < PG_INT32_MAX ? (int64) rows : 0;
}

void
remainder_start(Remainder *remainder, double after, double wanted)
{
	remainder->after = after;
	remainder->returned = 0;
	if (remainder->sorted)
		sort_rows(remainder, rows_to_keep(remainder, wanted));
	else
		start_ordinary(remainder);
}

static TupleTableSlot *
next_sorted_row(Remainder *remainder)
{
	if (remainder->returned == remainder->found)
		return NULL;
	if (remainder->returned == remainder->kept)
	{
		sort_rows(remainder, 0);
		tuplesort_skiptuples(remainder->sort, remainder->returned, true);
	}
	if (!tuplesort_gettupleslot(remainder->sort, true, false, remainder->sorted,
								NULL))
		return NULL;
	remainder->returned++;
	slot_getallattrs(remainder->sorted);
	return remainder->sorted;
}

TupleTableSlot *
remainder_next(Remainder *remainder, ItemPointer address)
{
	TupleTableSlot *row = remainder->sorted ? next_sorted_row(remainder)
											: next_ordinary_row(remainder);

	if (row && remainder->sorted)
		*address = *(ItemPointer) DatumGetPointer(
			row->tts_values[remainder->value_column + 1]);
	else if (row)
		*address = *current_address(remainder->ordinary);
	return row;
}

void
remainder_stop(Remainder *remainder)
{
	if (remainder->sort == NULL)
		return;
	ExecClearTuple(remainder->sorted);
	tuplesort_end(remainder->sort);
	remainder->sort = NULL;
}
