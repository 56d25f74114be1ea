/*
 * frame_set.c
 *	  A frame for each table of a tree, laid end to end.
 */
#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "miscadmin.h"
#include "utils/rel.h"

#include "frames/frame_set.h"
#include "frames/index_entries.h"

/* Without statistics, as many as the heap could hold. */
static double
guess_rows(const HeapExtent *heap)
{
	Form_pg_class stored = heap->rel->rd_rel;

	if (stored->reltuples < 0 || stored->relpages <= 0)
		return (double) (heap->nblocks * SLOTS_PER_BLOCK);
	return (double) stored->reltuples / stored->relpages * heap->nblocks;
}

FrameSet *
frame_set_create(SlotSpace *space)
{
	FrameSet *set = palloc0(offsetof(FrameSet, tables) +
							space->nheaps * sizeof(TableFrames));

	set->space = space;
	set->context = CurrentMemoryContext;
	set->memory_per_table = (Size) work_mem * 1024 / Max(space->nheaps, 1);
	set->forced = debug_frame;
	set->together = INFINITY;
	for (int i = 0; i < space->nheaps; i++)
	{
		TableFrames *table = &set->tables[i];

		table->heap = heap_frame_create(space, &space->heaps[i]);
		table->rows = guess_rows(&space->heaps[i]);
		set->rows += table->rows;
	}
	frame_set_restart(set);
	return set;
}

static void
close_frame(TableFrames *table, Frame **frame)
{
	if (table->current == *frame)
		table->current = table->heap;
	if (*frame && (*frame)->close)
		(*frame)->close(*frame);
	*frame = NULL;
}

void
frame_set_close_btrees(FrameSet *set)
{
	for (int i = 0; i < set->space->nheaps; i++)
	{
		TableFrames *table = &set->tables[i];

		close_frame(table, &table->btree);
		close_frame(table, &table->offered);
		if (table->btree_index)
			index_close(table->btree_index, AccessShareLock);
		table->btree_index = NULL;
		table->btree_measured = false;
	}
}

void
frame_set_close(FrameSet *set)
{
	frame_set_close_btrees(set);
	for (int i = 0; i < set->space->nheaps; i++)
	{
		close_frame(&set->tables[i], &set->tables[i].entries);
		close_frame(&set->tables[i], &set->tables[i].given);
	}
}

bool
frame_set_may_use(const FrameSet *set, FrameKind kind)
{
	if (kind == FRAME_BTREE && !set->allows_btrees)
		return false;
	return set->forced == FRAME_BY_COST || set->forced == kind;
}

bool
frame_set_uses(const FrameSet *set, FrameKind kind)
{
	for (int i = 0; i < set->space->nheaps; i++)
		if (set->tables[i].current->kind == kind)
			return true;
	return false;
}

void
frame_set_restart(FrameSet *set)
{
	for (int i = 0; i < set->space->nheaps; i++)
		set->tables[i].survey_charged = set->tables[i].entries_charged = false;
	frame_set_choose_heaps(set);
	frame_set_adopt(set);
}

void
frame_set_choose_heaps(FrameSet *set)
{
	for (int i = 0; i < set->space->nheaps; i++)
		set->tables[i].choice = set->tables[i].heap;
}

double
frame_set_most_entries(const FrameSet *set)
{
	return entries_frame_capacity(set->memory_per_table, set->space->nheaps);
}

/* The list owes nothing more to its index, whose lock can go. */
static Frame *
list_all_entries(FrameSet *set, TableFrames *table)
{
	Relation index =
		open_surveyed_index(table->indexes.smallest, set->space->snapshot);
	Frame *entries;
	bool complete;

	if (!index)
		return table->heap;
	entries = entries_frame_create(set->space, table->heap->heap,
								   set->memory_per_table);
	complete = entries_frame_scan(entries, index, NULL, 0,
								  frame_set_most_entries(set));
	index_close(index, AccessShareLock);
	if (complete)
		return entries;
	entries->close(entries);
	return table->heap;
}

static Frame *
all_entries(FrameSet *set, TableFrames *table)
{
	table->entries_charged = true;
	if (!table->entries)
	{
		MemoryContext caller = MemoryContextSwitchTo(set->context);

		table->entries = list_all_entries(set, table);
		MemoryContextSwitchTo(caller);
	}
	return table->entries;
}

static Frame *
chosen_frame(FrameSet *set, TableFrames *table)
{
	if (table->given)
		return table->given;
	return table->choice ? table->choice : all_entries(set, table);
}

bool
frame_set_adopt(FrameSet *set)
{
	bool changed = false;

	set->nslots = 0;
	for (int i = 0; i < set->space->nheaps; i++)
	{
		TableFrames *table = &set->tables[i];
		Frame *frame = chosen_frame(set, table);

		changed |= frame != table->current;
		table->current = frame;
		table->end_slot = set->nslots += frame->nslots;
	}
	return changed;
}

static const TableFrames *
table_of_slot(const FrameSet *set, uint64 slot)
{
	int low = 0;
	int high = set->space->nheaps - 1;

	Assert(slot < set->nslots);
	while (low < high)
	{
		int middle = low + (high - low) / 2;

		if (slot < set->tables[middle].end_slot)
			high = middle;
		else
			low = middle + 1;
	}
	return &set->tables[low];
}

void
frame_set_probe(FrameSet *set, const uint64 *slots, int count,
				bool sweep_goes_on, uint64 *rows, HeapTuple *copies)
{
	Assert(count <= BATCH_SIZE);
	for (int done = 0; done < count;)
	{
		const TableFrames *table = table_of_slot(set, slots[done]);
		uint64 first_slot = table->end_slot - table->current->nslots;
		uint64 own_slots[BATCH_SIZE];
		int start = done;

		for (; done < count && slots[done] < table->end_slot; done++)
			own_slots[done - start] = slots[done] - first_slot;
		set->space->heaps[table - set->tables].work.slots_probed +=
			done - start;
		table->current->sweep_goes_on = sweep_goes_on && done == count;
		table->current->probe(table->current, own_slots, done - start,
							  rows + start, copies ? copies + start : NULL);
	}
}
