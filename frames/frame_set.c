/*
 * frame_set.c
 *	  A frame for each table of a tree, chosen by cost, and laid end to end.
 *
 * The choice rests on sizes, on statistics, and on the caller's guess of how
 * many slots it must try.  Callers revise that guess as they go and choose
 * again, which is how a poor frame is left.
 */
#include "postgres.h"

#include "access/genam.h"
#include "miscadmin.h"
#include "utils/rel.h"

#include "frames/frame_set.h"
#include "frames/index_entries.h"
#include "frames/key_range.h"

/*
 * Looking for an index takes about as long as this many probes.  Where the
 * statistics say that none will help, it waits until that is negligible.
 */
#define SURVEY_TIME 64
#define NEGLIGIBLE 32

/* A smaller table is read in hardly more pages than its keys' ends are. */
#define KEY_RANGE_MIN_BLOCKS 16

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

void
frame_set_close(FrameSet *set)
{
	for (int i = 0; i < set->space->nheaps; i++)
	{
		Frame *frames[] = {set->tables[i].entries, set->tables[i].given};

		for (size_t j = 0; j < lengthof(frames); j++)
			if (frames[j] && frames[j]->close)
				frames[j]->close(frames[j]);
		set->tables[i].entries = set->tables[i].given = NULL;
	}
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
		set->tables[i].choice = FRAME_HEAP;
}

static double
most_entries(const FrameSet *set)
{
	return entries_frame_capacity(set->memory_per_table, set->space->nheaps);
}

static void
survey(FrameSet *set, TableFrames *table)
{
	MemoryContext caller = MemoryContextSwitchTo(set->context);
	const HeapExtent *heap = table->heap->heap;
	Relation index = NULL;

	table->surveyed = true;
	table->indexes = survey_indexes(heap->rel, set->space->snapshot);
	if (table->indexes.entries > most_entries(set))
		table->indexes.smallest = InvalidOid;

	if (OidIsValid(table->indexes.integer_key) &&
		(heap->nblocks >= KEY_RANGE_MIN_BLOCKS || set->forced != FRAME_BY_COST))
		index = open_surveyed_index(table->indexes.integer_key,
									set->space->snapshot);
	if (index)
	{
		/* A range goes on reading its index, and so keeps the lock. */
		table->key_range = key_range_create(set->space, heap, index);
		index_close(index, table->key_range ? NoLock : AccessShareLock);
	}
	MemoryContextSwitchTo(caller);
}

static double
probing_time(const Frame *frame, double fraction)
{
	return fraction * (double) frame->nslots * frame->slot_time;
}

/* A heap's slots are probed in the order of its pages. */
static double
probing_pages(const Frame *frame, double fraction)
{
	double pages = fraction * (double) frame->nslots * frame->slot_pages;

	return frame->kind == FRAME_HEAP ? Min(pages, frame->heap->nblocks) : pages;
}

static FramePrice
probing_price(const Frame *frame, double fraction)
{
	return (FramePrice){.time = probing_time(frame, fraction),
						.pages = probing_pages(frame, fraction),
						.uses_index = frame->kind != FRAME_HEAP};
}

static double
counting_time(const TableFrames *table)
{
	Form_pg_class stored = table->heap->heap->rel->rd_rel;
	double unchecked =
		Min(1, (double) stored->relallvisible / Max(stored->relpages, 1));

	return table->heap->heap->nblocks * table->heap->slot_time +
		   table->rows * (ROW_TIME + (1 - unchecked) * VISIBILITY_TIME);
}

static bool
is_worth_a_survey(const FrameSet *set, const TableFrames *table,
				  double fraction)
{
	double heap_time = probing_time(table->heap, fraction);
	double key_time =
		fraction * table->rows * (DESCENT_TIME + table->heap->slot_time);

	if (set->forced != FRAME_BY_COST)
		return set->forced != FRAME_HEAP;
	return heap_time > key_time + SURVEY_TIME ||
		   heap_time > NEGLIGIBLE * SURVEY_TIME;
}

static void
offer(const FrameSet *set, TableFrames *table, FramePrice *best, FrameKind kind,
	  FramePrice price)
{
	if (set->forced == FRAME_BY_COST ? price.time < best->time
									 : kind == set->forced)
	{
		table->choice = kind;
		*best = price;
	}
}

/* With more keys to try than the table has pages, the price does not matter. */
static bool
is_hopeless(const FrameSet *set, const Frame *key_range, double fraction)
{
	return set->forced == FRAME_BY_COST &&
		   fraction * (double) key_range->nslots > key_range->heap->nblocks;
}

static FramePrice
listing_price(const TableFrames *table, double fraction, double dead_versions)
{
	const IndexSurvey *indexes = &table->indexes;
	double entries = Max(indexes->entries, dead_versions);
	double probes = fraction * entries;

	return (FramePrice){.time = indexes->pages * page_time(indexes->pages) +
								entries * ENTRY_TIME +
								probes * table->heap->slot_time,
						.pages = indexes->pages + probes,
						.pass_pages = indexes->pages,
						.uses_index = true};
}

static FramePrice
choose_for_table(FrameSet *set, TableFrames *table, double fraction,
				 bool allow_passes)
{
	FramePrice best = probing_price(table->heap, fraction);
	double dead_versions = 0;

	if (table->given)
		return probing_price(table->given, fraction);

	table->choice = FRAME_HEAP;
	if (!table->survey_charged && !is_worth_a_survey(set, table, fraction))
		return best;
	table->survey_charged = true;
	if (!table->surveyed)
		survey(set, table);

	/* With this many probes, the heap's real alternative is a whole pass. */
	if (fraction * SLOTS_PER_BLOCK > MAX_PROBES_PER_BLOCK)
		best.time = Max(best.time, counting_time(table));

	if (table->key_range && !is_hopeless(set, table->key_range, fraction))
	{
		/* Even the first key may be dear, whatever the statistics promise. */
		double keys = Max(fraction, 1.0 / Max(table->key_range->nslots, 1));

		dead_versions = key_range_set_price(table->key_range, keys);
		offer(set, table, &best, FRAME_KEY_RANGE,
			  probing_price(table->key_range, keys));
	}

	if (table->entries_charged)
	{
		if (table->entries != table->heap)
			offer(set, table, &best, FRAME_INDEX_ENTRIES,
				  probing_price(table->entries, fraction));
	}
	else if (OidIsValid(table->indexes.smallest) &&
			 (allow_passes || set->forced != FRAME_BY_COST))
		offer(set, table, &best, FRAME_INDEX_ENTRIES,
			  listing_price(table, fraction, dead_versions));
	return best;
}

FramePrice
frame_set_choose(FrameSet *set, double fraction, bool allow_passes)
{
	FramePrice total = {0};

	for (int i = 0; i < set->space->nheaps; i++)
	{
		FramePrice price =
			choose_for_table(set, &set->tables[i], fraction, allow_passes);

		CHECK_FOR_INTERRUPTS();
		total.time += price.time;
		total.pages += price.pages;
		total.pass_pages += price.pass_pages;
		total.uses_index |= price.uses_index;
	}
	return total;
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
	complete = entries_frame_scan(entries, index, NULL, 0, most_entries(set));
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
	if (table->choice == FRAME_INDEX_ENTRIES)
		return all_entries(set, table);
	return table->choice == FRAME_KEY_RANGE ? table->key_range : table->heap;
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

double
frame_set_slot_pages(const FrameSet *set)
{
	double pages = 0;

	for (int i = 0; i < set->space->nheaps; i++)
		pages += set->tables[i].current->slot_pages *
				 (double) set->tables[i].current->nslots;
	return pages / (double) Max(set->nslots, 1);
}

double
frame_set_slot_time(const FrameSet *set)
{
	double time = 0;

	for (int i = 0; i < set->space->nheaps; i++)
		time += probing_time(set->tables[i].current, 1);
	return time / (double) Max(set->nslots, 1);
}

double
frame_set_pages(const FrameSet *set, double fraction)
{
	double pages = 0;

	for (int i = 0; i < set->space->nheaps; i++)
		pages += probing_pages(set->tables[i].current, fraction);
	return pages;
}

double
frame_set_count_time(const FrameSet *set)
{
	double time = 0;

	for (int i = 0; i < set->space->nheaps; i++)
		time += counting_time(&set->tables[i]);
	return time;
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
frame_set_probe(FrameSet *set, const uint64 *slots, int count, uint64 *rows,
				HeapTuple *copies)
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
		table->current->probe(table->current, own_slots, done - start,
							  rows + start, copies ? copies + start : NULL);
	}
}
