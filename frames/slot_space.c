/*
 * slot_space.c
 *	  Measuring the slots of one or more heaps, and looking into them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/predicate.h"

#include "frames/heap_page.h"
#include "support/heaps.h"
#include "frames/slot_space.h"
#include "sampler/algorithm_d.h"

#define ST_SORT sort_slots
#define ST_ELEMENT_TYPE uint64
#define ST_COMPARE(a, b) ((*(a) > *(b)) - (*(a) < *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE
#define ST_DEFINE
#include "lib/sort_template.h"

StaticAssertDecl(MAX_SLOTS <= ALGORITHM_D_MAX_POPULATION,
				 "Algorithm D must be exact over any slot space");

static bool
has_visible_row(const HeapPage *page)
{
	for (OffsetNumber offset = FirstOffsetNumber; offset <= page->last_offset;
		 offset++)
		if (heap_page_sees(page, offset))
			return true;
	return false;
}

/*
 * Drops the blocks after the last visible row.  Usually there are none and
 * one read shows it; a long dead tail is read in growing steps.
 */
static void
trim_heap(SlotSpace *space, HeapExtent *heap)
{
	BlockNumber blocks[BATCH_SIZE];
	BlockNumber step = 1;

	while (heap->nblocks > 0)
	{
		int count = (int) Min(step, heap->nblocks);
		BlockNumber first = heap->nblocks - count;

		for (int i = 0; i < count; i++)
			blocks[i] = first + i;
		slot_space_expect_reads(space, step < BATCH_SIZE ? count : first);
		slot_space_read(space, heap, blocks, count);

		heap->nblocks = first;
		for (int i = 0; i < count; i++)
		{
			HeapPage page;

			heap_page_open_next(&page, &space->reader, space->snapshot);
			if (has_visible_row(&page))
				heap->nblocks = page.block + 1;
			heap_page_close(&page);
		}
		if (heap->nblocks > first)
			break;
		step = Min(step * 2, BATCH_SIZE);
	}
}

SlotSpace *
slot_space_create(List *heaps, Snapshot snapshot, bool trim)
{
	SlotSpace *space = palloc0(sizeof(SlotSpace));
	ListCell *cell;

	space->snapshot = snapshot;
	space->repeatable = trim;
	space->heaps = palloc0(list_length(heaps) * sizeof(HeapExtent));
	space->ring = GetAccessStrategy(BAS_BULKREAD);

	foreach (cell, heaps)
	{
		HeapExtent *heap = &space->heaps[space->nheaps++];

		CHECK_FOR_INTERRUPTS();
		heap->rel = lfirst(cell);
		if (!is_local_heap(heap->rel->rd_rel))
			elog(ERROR, "\"%s\" is not a heap",
				 RelationGetRelationName(heap->rel));

		/*
		 * Before the first look, or a write in between would go unnoticed:
		 * the executor locks later, and only the tables that it scans.
		 */
		PredicateLockRelation(heap->rel, snapshot);

		/* Blocks added after this hold no row that the snapshot sees. */
		heap->nblocks = RelationGetNumberOfBlocks(heap->rel);
		if (trim)
			trim_heap(space, heap);

		heap->first_slot = space->nslots;
		space->nblocks += heap->nblocks;
		space->nslots = heap->end_slot = space->nblocks * SLOTS_PER_BLOCK;
	}

	if (space->nslots >= MAX_SLOTS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("cannot sample more than " UINT64_FORMAT " blocks",
					   MAX_SLOTS / SLOTS_PER_BLOCK),
				errhint("Sample the partitions separately with "
						"reservoir_sample(), and combine the results with "
						"reservoir_merge()."));
	return space;
}

void
slot_space_expect_reads(SlotSpace *space, uint64 blocks)
{
	space->reads_expected += blocks;
}

/* The threshold is that of a sequential scan. */
bool
slot_space_reads_in_bulk(const SlotSpace *space)
{
	return space->reads_expected > (uint64) NBuffers / 4;
}

void
slot_space_forget_reads(SlotSpace *space)
{
	space->reads_expected = 0;
}

void
slot_space_read(SlotSpace *space, const HeapExtent *heap,
				const BlockNumber *blocks, int count)
{
	page_reader_begin(&space->reader, heap->rel,
					  slot_space_reads_in_bulk(space) ? space->ring : NULL,
					  blocks, count);
}

double
all_visible_fraction(const HeapExtent *heap)
{
	Form_pg_class stored = heap->rel->rd_rel;

	return Min(1, (double) stored->relallvisible / Max(stored->relpages, 1));
}

int
slot_space_locate(const SlotSpace *space, uint64 slot)
{
	int low = 0;
	int high = space->nheaps - 1;

	Assert(slot < space->nslots);
	while (low < high)
	{
		int middle = low + (high - low) / 2;

		if (slot < space->heaps[middle].end_slot)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

void
slot_space_read_slots(SlotSpace *space, const HeapExtent *heap,
					  const uint64 *slots, int count, BlockNumber *blocks)
{
	int nblocks = 0;

	Assert(count <= BATCH_SIZE);
	for (int i = 0; i < count; i++)
	{
		BlockNumber block = slot_block(heap, slots[i]);

		if (nblocks == 0 || blocks[nblocks - 1] != block)
			blocks[nblocks++] = block;
	}
	slot_space_read(space, heap, blocks, nblocks);
}

void
slot_space_keep_visible(SlotSpace *space, const HeapExtent *heap, uint64 *slots,
						int count, HeapTuple *copies)
{
	BlockNumber blocks[BATCH_SIZE];

	slot_space_read_slots(space, heap, slots, count, blocks);
	for (int i = 0; i < count;)
	{
		HeapPage page;

		heap_page_open_next(&page, &space->reader, space->snapshot);
		for (; i < count && slot_block(heap, slots[i]) == page.block; i++)
		{
			if (!heap_page_sees(&page, slot_offset(slots[i])))
				slots[i] = NO_ROW;
			else if (copies)
				copies[i] = heap_page_copy_row(&page, slot_offset(slots[i]));
		}
		heap_page_close(&page);
	}
}
