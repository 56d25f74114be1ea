/*
 * kept_rows.c
 *	  A reservoir of rows that may be larger than memory.
 *
 * As in section 2 of Vitter 1985, every row that enters, a candidate, gets the
 * next number, and an index says which candidate each slot holds.  While the
 * rows fit in work_mem, a replaced one is freed.  After that the candidates
 * are appended to a tuplestore, and a last pass picks out those that the index
 * still names.
 */
#include "postgres.h"

#include "access/heaptoast.h"
#include "access/htup_details.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "functions/kept_rows.h"
#include "support/compat.h"

#define INITIAL_ENTRIES 64

struct KeptRows
{
	MemoryContext context;
	uint64 count;	   /* slots in use */
	uint64 candidates; /* numbers given out */
	uint64 *index;
	uint64 index_allocated;

	/* The candidates by number, NULL once replaced; itself NULL once stored */
	MinimalTuple *held;
	uint64 held_allocated;
	Size held_bytes;

	Tuplestorestate *store;
	bool has_toast_pointers; /* in the store */
	MemoryContext result_context;
	bool random_access;
};

static Tuplestorestate *
begin_store(const KeptRows *kept)
{
	MemoryContext caller = MemoryContextSwitchTo(kept->result_context);
	Tuplestorestate *store =
		tuplestore_begin_heap(kept->random_access, false, work_mem);

	MemoryContextSwitchTo(caller);
	return store;
}

KeptRows *
kept_rows_create(MemoryContext result_context, bool random_access)
{
	KeptRows *kept = palloc0(sizeof(KeptRows));

	kept->context = CurrentMemoryContext;
	kept->index = palloc(INITIAL_ENTRIES * sizeof(uint64));
	kept->index_allocated = INITIAL_ENTRIES;
	kept->held = palloc(INITIAL_ENTRIES * sizeof(MinimalTuple));
	kept->held_allocated = INITIAL_ENTRIES;
	kept->result_context = result_context;
	kept->random_access = random_access;
	kept->store = begin_store(kept);
	return kept;
}

static void *
make_room(void *array, uint64 used, uint64 *allocated, Size entry_size)
{
	if (used < *allocated)
		return array;
	*allocated *= 2;
	return repalloc_huge(array, *allocated * entry_size);
}

static bool
has_toast_pointer(TupleTableSlot *row)
{
	slot_getallattrs(row);
	for (int i = 0; i < row->tts_tupleDescriptor->natts; i++)
		if (!row->tts_isnull[i] &&
			TupleDescAttr(row->tts_tupleDescriptor, i)->attlen == -1 &&
			VARATT_IS_EXTERNAL_NON_EXPANDED(
				DatumGetPointer(row->tts_values[i])))
			return true;
	return false;
}

static void
store_candidate(KeptRows *kept, TupleTableSlot *row)
{
	if (!kept->has_toast_pointers)
		kept->has_toast_pointers = has_toast_pointer(row);
	tuplestore_puttupleslot(kept->store, row);
}

/* The caller may empty or drop the query's tables while it reads the rows. */
static void
store_survivor(Tuplestorestate *result, TupleTableSlot *row)
{
	HeapTuple flat;

	if (!has_toast_pointer(row))
	{
		tuplestore_puttupleslot(result, row);
		return;
	}
	flat = toast_build_flattened_tuple(row->tts_tupleDescriptor,
									   row->tts_values, row->tts_isnull);
	tuplestore_puttuple(result, flat);
	heap_freetuple(flat);
}

/* Moves the held rows to the store, and closes the gaps in their numbers. */
static void
store_held_rows(KeptRows *kept, TupleDesc columns)
{
	TupleTableSlot *row =
		MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
	uint64 *new_number =
		palloc_extended(kept->candidates * sizeof(uint64), MCXT_ALLOC_HUGE);
	uint64 stored = 0;

	for (uint64 number = 0; number < kept->candidates; number++)
	{
		CHECK_FOR_INTERRUPTS();
		if (kept->held[number] == NULL)
			continue;
		ExecStoreMinimalTuple(kept->held[number], row, true);
		store_candidate(kept, row);
		new_number[number] = stored++;
	}
	for (uint64 slot = 0; slot < kept->count; slot++)
		kept->index[slot] = new_number[kept->index[slot]];
	kept->candidates = stored;

	ExecDropSingleTupleTableSlot(row);
	pfree(new_number);
	pfree(kept->held);
	kept->held = NULL;
}

static void
free_held_row(KeptRows *kept, uint64 number)
{
	kept->held_bytes -= GetMemoryChunkSpace(kept->held[number]);
	heap_free_minimal_tuple(kept->held[number]);
	kept->held[number] = NULL;
}

static void
hold_row(KeptRows *kept, uint64 number, TupleTableSlot *row)
{
	kept->held = make_room(kept->held, number, &kept->held_allocated,
						   sizeof(MinimalTuple));
	kept->held[number] = ExecCopySlotMinimalTuple(row);
	kept->held_bytes +=
		GetMemoryChunkSpace(kept->held[number]) + sizeof(MinimalTuple);
	if (kept->held_bytes > (Size) work_mem * 1024)
		store_held_rows(kept, row->tts_tupleDescriptor);
}

void
kept_rows_put(KeptRows *kept, uint64 slot, TupleTableSlot *row)
{
	MemoryContext caller = MemoryContextSwitchTo(kept->context);

	if (slot == kept->count)
		kept->index = make_room(kept->index, kept->count++,
								&kept->index_allocated, sizeof(uint64));
	else if (kept->held != NULL)
		free_held_row(kept, kept->index[slot]);

	kept->index[slot] = kept->candidates++;
	if (kept->held != NULL)
		hold_row(kept, kept->index[slot], row);
	else
		store_candidate(kept, row);
	MemoryContextSwitchTo(caller);
}

/* A bitmap of the survivors puts them in order without sorting the index. */
static Tuplestorestate *
pick_survivors(KeptRows *kept, TupleDesc columns)
{
	Tuplestorestate *result = begin_store(kept);
	TupleTableSlot *row =
		MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple);
	uint8 *survives = palloc_extended(kept->candidates / BITS_PER_BYTE + 1,
									  MCXT_ALLOC_HUGE | MCXT_ALLOC_ZERO);

	for (uint64 slot = 0; slot < kept->count; slot++)
	{
		uint64 number = kept->index[slot];

		CHECK_FOR_INTERRUPTS();
		survives[number / BITS_PER_BYTE] |= 1 << (number % BITS_PER_BYTE);
	}
	for (uint64 number = 0;
		 tuplestore_gettupleslot(kept->store, true, false, row); number++)
	{
		CHECK_FOR_INTERRUPTS();
		if (survives[number / BITS_PER_BYTE] & (1 << (number % BITS_PER_BYTE)))
			store_survivor(result, row);
	}
	ExecDropSingleTupleTableSlot(row);
	tuplestore_end(kept->store);
	return result;
}

Tuplestorestate *
kept_rows_finish(KeptRows *kept, TupleDesc columns)
{
	if (kept->held != NULL)
		store_held_rows(kept, columns);
	if (kept->candidates == kept->count && !kept->has_toast_pointers)
		return kept->store;
	return pick_survivors(kept, columns);
}
