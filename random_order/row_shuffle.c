/*
 * row_shuffle.c
 *	  The rows that match a filter, in random order, for as long as asked.
 *
 * First the visible rows are visited in random order, and the matches among
 * them returned.  If matches prove rare, or the shuffle would outgrow
 * work_mem, one sequential pass finds those that are left, and they are sorted
 * by random keys.  Whatever was visited before the change, the matches that
 * were not are still equally likely to come in any order; so the whole is a
 * uniform permutation, as ORDER BY random() gives.
 */
#include "postgres.h"

#include "catalog/pg_operator_d.h"
#include "catalog/pg_type_d.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

#include "random_order/heap_rows.h"
#include "random_order/row_shuffle.h"
#include "random_order/slot_shuffle.h"

#define INITIAL_RETURNED 64

/*
 * The sort's first columns.  The row's own follow: to fetch it again later,
 * in random order, could cost a page read for each row.
 */
#define KEY_COLUMN 1
#define SLOT_COLUMN 2
#define SORT_KEYS 2

struct RowShuffle
{
	MemoryContext context;
	List *sources;
	SlotSpace *space;
	Rng rng;
	int64 bound;
	ShuffleCounts *counts;
	HeapRows *pinning; /* the source of the latest row */

	SlotShuffle slots;
	int next_hit;

	/* Matches found by probing, which the pass must not return again. */
	uint64 *returned;
	Size nreturned;
	Size returned_capacity;

	/* The other matches, once the pass has run. */
	Tuplesortstate *rest;
	TupleTableSlot *sorted;
};

RowShuffle *
row_shuffle_begin(List *sources, SlotSpace *space, Rng rng, int64 bound,
				  ShuffleCounts *counts)
{
	MemoryContext context = AllocSetContextCreate(
		CurrentMemoryContext, "random order", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(context);
	RowShuffle *shuffle = palloc0(sizeof(RowShuffle));

	shuffle->context = context;
	shuffle->sources = sources;
	shuffle->space = space;
	shuffle->rng = rng;
	shuffle->bound = bound;
	shuffle->counts = counts;
	slot_shuffle_init(&shuffle->slots, space);
	shuffle->returned_capacity = INITIAL_RETURNED;
	shuffle->returned = palloc(INITIAL_RETURNED * sizeof(uint64));

	MemoryContextSwitchTo(caller);
	return shuffle;
}

/* A pin left on each of many partitions could exhaust the buffer pool. */
static void
switch_source(RowShuffle *shuffle, HeapRows *source)
{
	if (shuffle->pinning && shuffle->pinning != source)
		heap_rows_release(shuffle->pinning);
	shuffle->pinning = source;
}

static TupleTableSlot *
fetch_slot(RowShuffle *shuffle, uint64 slot)
{
	int heap = slot_space_locate(shuffle->space, slot);
	ItemPointerData address;

	ItemPointerSet(&address, slot_block(&shuffle->space->heaps[heap], slot),
				   slot_offset(slot));
	switch_source(shuffle, list_nth(shuffle->sources, heap));
	return heap_rows_fetch(shuffle->pinning, address);
}

static void
note_returned(RowShuffle *shuffle, uint64 slot)
{
	if (shuffle->nreturned == shuffle->returned_capacity)
	{
		shuffle->returned_capacity *= 2;
		shuffle->returned = repalloc_huge(
			shuffle->returned, shuffle->returned_capacity * sizeof(uint64));
	}
	shuffle->returned[shuffle->nreturned++] = slot;
	shuffle->counts->rows_matched++;
}

static bool
should_keep_probing(const RowShuffle *shuffle)
{
	const SlotShuffle *slots = &shuffle->slots;
	Size memory = slot_shuffle_peak_bytes(slots) +
				  2 * shuffle->returned_capacity * sizeof(uint64);

	return memory <= (Size) work_mem * 1024 &&
		   (double) slots->probes <
			   probes_worth_making((double) shuffle->space->nblocks,
								   (double) shuffle->nreturned);
}

/* Returns NULL when probing has run its course. */
static TupleTableSlot *
next_by_probing(RowShuffle *shuffle)
{
	SlotShuffle *slots = &shuffle->slots;

	for (;;)
	{
		while (shuffle->next_hit < slots->nhits)
		{
			uint64 slot = slots->hits[shuffle->next_hit++];
			TupleTableSlot *row = fetch_slot(shuffle, slot);

			if (row)
			{
				note_returned(shuffle, slot);
				return row;
			}
		}
		if (slots->probes == shuffle->space->nslots ||
			!should_keep_probing(shuffle))
			return NULL;

		shuffle->counts->slots_probed +=
			slot_shuffle_advance(slots, &shuffle->rng);
		shuffle->next_hit = 0;
	}
}

/* Fills the columns of a cleared slot from to_start on, and stores it. */
static void
store_columns(TupleTableSlot *to, int to_start, TupleTableSlot *from,
			  int from_start)
{
	slot_getallattrs(from);
	for (int i = 0; to_start + i < to->tts_tupleDescriptor->natts; i++)
	{
		to->tts_values[to_start + i] = from->tts_values[from_start + i];
		to->tts_isnull[to_start + i] = from->tts_isnull[from_start + i];
	}
	ExecStoreVirtualTuple(to);
}

static void
begin_sort(RowShuffle *shuffle, TupleDesc row_columns)
{
	MemoryContext caller = MemoryContextSwitchTo(shuffle->context);
	TupleDesc columns = CreateTemplateTupleDesc(SORT_KEYS + row_columns->natts);
	AttrNumber keys[] = {KEY_COLUMN, SLOT_COLUMN};
	Oid operators[] = {Int8LessOperator, Int8LessOperator};
	Oid collations[] = {InvalidOid, InvalidOid};
	bool nulls_first[] = {false, false};
	int used = (int) (shuffle->returned_capacity * sizeof(uint64) / 1024);
	int64 wanted = shuffle->bound - (int64) shuffle->nreturned;

	TupleDescInitEntry(columns, KEY_COLUMN, "key", INT8OID, -1, 0);
	TupleDescInitEntry(columns, SLOT_COLUMN, "slot", INT8OID, -1, 0);
	for (int i = 1; i <= row_columns->natts; i++)
		TupleDescCopyEntry(columns, (AttrNumber) (SORT_KEYS + i), row_columns,
						   (AttrNumber) i);
	shuffle->sorted = MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
	shuffle->rest = tuplesort_begin_heap(
		columns, lengthof(keys), keys, operators, collations, nulls_first,
		work_mem - used, NULL,
		wanted > 0 ? TUPLESORT_ALLOWBOUNDED : TUPLESORT_NONE);
	if (wanted > 0)
		tuplesort_set_bound(shuffle->rest, wanted);
	MemoryContextSwitchTo(caller);
}

static void
add_to_sort(RowShuffle *shuffle, uint64 slot, TupleTableSlot *row)
{
	TupleTableSlot *entry = ExecClearTuple(shuffle->sorted);

	entry->tts_values[KEY_COLUMN - 1] = UInt64GetDatum(rng_next(&shuffle->rng));
	entry->tts_values[SLOT_COLUMN - 1] = UInt64GetDatum(slot);
	memset(entry->tts_isnull, false, SORT_KEYS * sizeof(bool));
	store_columns(entry, SORT_KEYS, row, 0);
	tuplesort_puttupleslot(shuffle->rest, entry);
	shuffle->counts->rows_matched++;
}

static void
sort_remaining_matches(RowShuffle *shuffle, TupleDesc columns)
{
	Size passed = 0; /* of the slots already returned */

	slot_shuffle_free(&shuffle->slots);
	sort_slots(shuffle->returned, shuffle->nreturned);
	begin_sort(shuffle, columns);
	shuffle->counts->sequential_passes++;

	for (int heap = 0; heap < shuffle->space->nheaps; heap++)
	{
		ItemPointerData address;
		TupleTableSlot *row;

		switch_source(shuffle, list_nth(shuffle->sources, heap));
		while ((row = heap_rows_next(shuffle->pinning, &address)))
		{
			uint64 slot = slot_at(&shuffle->space->heaps[heap],
								  ItemPointerGetBlockNumber(&address),
								  ItemPointerGetOffsetNumber(&address));

			while (passed < shuffle->nreturned &&
				   shuffle->returned[passed] < slot)
				passed++;
			if (passed == shuffle->nreturned ||
				shuffle->returned[passed] != slot)
				add_to_sort(shuffle, slot, row);
		}
	}
	tuplesort_performsort(shuffle->rest);
}

void
row_shuffle_next(RowShuffle *shuffle, TupleTableSlot *result)
{
	ExecClearTuple(result);
	if (!shuffle->rest)
	{
		TupleTableSlot *row = next_by_probing(shuffle);

		if (row)
			store_columns(result, 0, row, 0);
		if (row || shuffle->slots.probes == shuffle->space->nslots)
			return;
		sort_remaining_matches(shuffle, result->tts_tupleDescriptor);
	}

	if (tuplesort_gettupleslot(shuffle->rest, true, false, shuffle->sorted,
							   NULL))
		store_columns(result, 0, shuffle->sorted, SORT_KEYS);
}

void
row_shuffle_end(RowShuffle *shuffle)
{
	switch_source(shuffle, NULL);
	if (shuffle->rest)
	{
		ExecDropSingleTupleTableSlot(shuffle->sorted);
		tuplesort_end(shuffle->rest);
	}
	MemoryContextDelete(shuffle->context);
}
