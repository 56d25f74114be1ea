/*
 * counting.c
 *	  Finds every visible row, in one pass.
 *
 * The pass notes spans of visible slots, usually one for each page, so the
 * rows that are then drawn can be fetched without a second look at the rest.
 * On an all-visible page it touches only the line pointers.
 *
 * Fetching a large sample reads most pages again.  An index spares the first
 * reading of those that are all visible, but tells only how many rows they
 * have: the address in an entry may be that of a version since pruned.
 */
#include "postgres.h"

#include "access/genam.h"
#include "miscadmin.h"

#include "costs/model.h"
#include "frames/btree/page_counts.h"
#include "frames/heap_page.h"
#include "support/settings.h"
#include "tablesample/execute/counting.h"

static void
count_page(const HeapPage *page, const HeapExtent *heap, SlotList *rows)
{
	for (OffsetNumber offset = FirstOffsetNumber; offset <= page->last_offset;
		 offset++)
	{
		OffsetNumber first = offset;

		while (heap_page_sees(page, offset))
			offset++;
		if (offset > first)
			slot_list_append(rows, slot_at(heap, page->block, first),
							 offset - first);
	}
}

static void
count_heap(SlotSpace *space, const HeapExtent *heap, SlotList *rows)
{
	BlockNumber next = 0;

	while (next < heap->nblocks)
	{
		BlockNumber blocks[BATCH_SIZE];
		int count = 0;

		while (count < BATCH_SIZE && next < heap->nblocks)
			blocks[count++] = next++;
		slot_space_read(space, heap, blocks, count);

		for (int i = 0; i < count; i++)
		{
			HeapPage page;

			heap_page_open_next(&page, &space->reader, space->snapshot);
			count_page(&page, heap, rows);
			heap_page_close(&page);
		}
	}
}

static void
count_uncounted_pages(SlotSpace *space, HeapExtent *heap, uint16 *counts)
{
	BlockNumber next = 0;

	while (next < heap->nblocks)
	{
		BlockNumber blocks[BATCH_SIZE];
		int count = 0;

		for (; count < BATCH_SIZE && next < heap->nblocks; next++)
			if (counts[next] == 0)
				blocks[count++] = next;
			else
				heap->work.pages_spared++;
		slot_space_read(space, heap, blocks, count);

		for (int i = 0; i < count; i++)
		{
			HeapPage page;

			heap_page_open_next(&page, &space->reader, space->snapshot);
			for (OffsetNumber offset = FirstOffsetNumber;
				 offset <= page.last_offset; offset++)
				counts[page.block] += heap_page_sees(&page, offset);
			heap_page_close(&page);
		}
	}
}

static bool
count_by_index(SlotSpace *space, HeapExtent *heap, Oid index_oid,
			   SlotList *rows)
{
	Relation index = open_surveyed_index(index_oid, space->snapshot);
	uint16 *counts;

	if (!index)
		return false;
	counts = count_rows_of_pages(heap, index, space->snapshot);
	index_close(index, AccessShareLock);

	count_uncounted_pages(space, heap, counts);
	for (BlockNumber block = 0; block < heap->nblocks; block++)
		if (counts[block] > 0)
			slot_list_append(rows, slot_at(heap, block, FirstOffsetNumber),
							 counts[block]);
	pfree(counts);
	return true;
}

static bool
is_index_cheaper(const TableFrames *table)
{
	const HeapExtent *heap = table->heap->heap;
	double spared = all_visible_fraction(heap) * heap->nblocks;
	double heap_time =
		spared * table->heap->slot_time + count_time(table->rows, 1);

	return table->indexes.pages * LEAF_READ_PAGES < spared &&
		   table->indexes.entries * TALLY_TIME < MAX_TALLY_SLOWDOWN * heap_time;
}

Oid
index_for_counting(const TableFrames *table)
{
	BlockNumber nblocks = table->heap->heap->nblocks;

	if (!table->surveyed || nblocks > MAX_MAP_PAGES * HEAP_PAGES_PER_MAP_PAGE ||
		PAGE_COUNT_BYTES(nblocks) > work_mem * 1024.0 ||
		!is_index_cheaper(table))
		return InvalidOid;
	return table->indexes.smallest;
}

double
counting_pages(const FrameSet *frames)
{
	double pages = (double) frames->space->nblocks;

	for (int i = 0; frames->allows_btrees && i < frames->space->nheaps; i++)
	{
		const TableFrames *table = &frames->tables[i];
		const HeapExtent *heap = table->heap->heap;

		if (OidIsValid(index_for_counting(table)))
			pages += table->indexes.pages -
					 all_visible_fraction(heap) * heap->nblocks;
	}
	return pages;
}

bool
count_rows(SlotSpace *space, HeapExtent *heap, Oid index, SlotList *rows)
{
	uint64 before = rows->nslots;
	bool by_rank =
		OidIsValid(index) && count_by_index(space, heap, index, rows);

	if (!by_rank)
		count_heap(space, heap, rows);
	heap->work.frames |= 1 << FRAME_HEAP;
	heap->work.rows_counted += rows->nslots - before;
	return by_rank;
}
