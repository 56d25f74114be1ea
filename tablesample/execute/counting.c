/*
 * counting.c
 *	  Finds every visible row, in one pass.
 *
 * The pass notes spans of visible slots, usually one for each page, so the
 * rows that are then drawn can be fetched without a second look at the rest.
 * On an all-visible page it touches only the line pointers.
 */
#include "postgres.h"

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

SlotList *
count_all_rows(SlotSpace *space, Size memory_limit)
{
	SlotList *rows = slot_list_create(memory_limit);

	slot_space_expect_reads(space, space->nblocks);
	for (int i = 0; i < space->nheaps; i++)
	{
		HeapExtent *heap = &space->heaps[i];
		uint64 before = rows->nslots;

		count_heap(space, heap, rows);
		heap->work.frames |= 1 << FRAME_HEAP;
		heap->work.rows_counted += rows->nslots - before;
	}
	slot_list_finish(rows);
	return rows;
}
