/*
 * index_entries.c
 *	  The frame whose slots are the addresses that an index gives.
 *
 * One pass lists the entries, and only the slots that are tried cost a heap
 * read.  Keys move between an index's pages, so nothing but such a list gives
 * the entries numbers that last through several sweeps and rescans.
 *
 * A lossy page of a bitmap does not say which of its rows have entries, and so
 * counts with all its heap slots.  The caller applies the filter in any case.
 */
#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "miscadmin.h"
#include "utils/guc.h"

#include "costs/model.h"
#include "frames/hot_chains.h"
#include "frames/index_entries.h"
#include "frames/slot_list.h"
#include "support/compat.h"

typedef struct EntriesFrame
{
	Frame frame;
	SlotList *roots;	   /* the first slots */
	SlotList *lossy_pages; /* the rest; NULL if there are none */
	Size memory_limit;
} EntriesFrame;

static void
probe_entries(Frame *frame, const uint64 *slots, int count, uint64 *rows,
			  HeapTuple *copies)
{
	EntriesFrame *entries = (EntriesFrame *) frame;
	uint64 nroots = entries->roots->nspans;
	HotChains chains;
	int exact = 0;

	hot_chains_begin(&chains, frame, rows, count, copies);
	for (; exact < count && slots[exact] < nroots; exact++)
		hot_chains_add(
			&chains, slot_list_get(entries->roots, slots[exact]).first, exact);
	hot_chains_finish(&chains);

	for (int i = exact; i < count; i++)
	{
		uint64 slot = slots[i] - nroots;
		SlotSpan page =
			slot_list_get(entries->lossy_pages, slot / SLOTS_PER_BLOCK);

		rows[i] = page.first + slot % SLOTS_PER_BLOCK;
	}
	slot_space_keep_visible(frame->space, frame->heap, rows + exact,
							count - exact, copies ? copies + exact : NULL);
}

static void
close_entries(Frame *frame)
{
	EntriesFrame *entries = (EntriesFrame *) frame;

	slot_list_free(entries->roots);
	if (entries->lossy_pages)
		slot_list_free(entries->lossy_pages);
}

Frame *
entries_frame_create(SlotSpace *space, const HeapExtent *heap,
					 Size memory_limit)
{
	EntriesFrame *entries = palloc0(sizeof(EntriesFrame));

	entries->frame = (Frame){.kind = FRAME_INDEX_ENTRIES,
							 .space = space,
							 .heap = heap,
							 .slot_time = page_time((double) space->nblocks),
							 .slot_pages = 1,
							 .probe = probe_entries,
							 .close = close_entries};
	entries->roots = slot_list_create(memory_limit);
	entries->memory_limit = memory_limit;
	return &entries->frame;
}

static inline void
add_root(EntriesFrame *entries, ItemPointer address)
{
	uint64 root = slot_of_address(entries->frame.heap, address);

	if (root == NO_ROW)
		return;
	slot_list_append(entries->roots, root, 1);
	entries->frame.nslots++;
}

static void
add_lossy_page(EntriesFrame *entries, BlockNumber block)
{
	const HeapExtent *heap = entries->frame.heap;

	if (block >= heap->nblocks)
		return;
	if (!entries->lossy_pages)
		entries->lossy_pages = slot_list_create(entries->memory_limit);
	slot_list_append(entries->lossy_pages,
					 slot_at(heap, block, FirstOffsetNumber), 1);
	entries->frame.nslots += SLOTS_PER_BLOCK;
}

static bool
finish(EntriesFrame *entries, double max_slots)
{
	slot_list_finish(entries->roots);
	if (entries->lossy_pages)
		slot_list_finish(entries->lossy_pages);
	return (double) entries->frame.nslots <= max_slots;
}

bool
entries_frame_scan(Frame *frame, Relation index, ScanKey keys, int nkeys,
				   double max_slots)
{
	uint64 limit = (uint64) Min(max_slots, (double) MAX_SLOTS);
	IndexScanDesc scan = begin_index_scan(frame->heap->rel, index,
										  frame->space->snapshot, nkeys);
	ItemPointer address;

	index_rescan(scan, keys, nkeys, NULL, 0);
	while (frame->nslots <= limit &&
		   (address = index_getnext_tid(scan, ForwardScanDirection)))
	{
		CHECK_FOR_INTERRUPTS();
		add_root((EntriesFrame *) frame, address);
	}
	index_endscan(scan);
	return finish((EntriesFrame *) frame, max_slots);
}

bool
entries_frame_read_bitmap(Frame *frame, TIDBitmap *bitmap, double max_slots)
{
	EntriesFrame *entries = (EntriesFrame *) frame;
	BitmapIterator *iterator = begin_bitmap_iteration(bitmap);
	OffsetNumber offsets[MaxHeapTuplesPerPage];
	BlockNumber block;
	int count;

	while ((double) frame->nslots <= max_slots &&
		   next_bitmap_page(iterator, &block, offsets, &count))
	{
		CHECK_FOR_INTERRUPTS();
		if (count < 0)
			add_lossy_page(entries, block);
		for (int i = 0; i < count; i++)
		{
			ItemPointerData address;

			ItemPointerSet(&address, block, offsets[i]);
			add_root(entries, &address);
		}
	}
	end_bitmap_iteration(iterator);
	return finish(entries, max_slots);
}

double
entries_frame_count_pages(Frame *frame)
{
	EntriesFrame *entries = (EntriesFrame *) frame;
	uint64 nroots = entries->roots->nspans;
	uint64 nbits =
		Min(Min(nroots * 8, entries->memory_limit), frame->heap->nblocks) + 1;
	uint8 *seen = palloc0(nbits / 8 + 1);
	uint64 pages = entries->lossy_pages ? entries->lossy_pages->nspans : 0;
	BlockNumber previous = InvalidBlockNumber;

	for (uint64 i = 0; i < nroots; i++)
	{
		BlockNumber block =
			slot_block(frame->heap, slot_list_get(entries->roots, i).first);
		uint64 bit;

		if (block == previous)
			continue;
		CHECK_FOR_INTERRUPTS();
		previous = block;
		bit = block % nbits;
		pages += !(seen[bit / 8] & 1 << bit % 8);
		seen[bit / 8] |= 1 << bit % 8;
	}
	pfree(seen);
	return (double) pages;
}

double
entries_frame_capacity(Size memory_limit, int ntables)
{
	if (temp_file_limit < 0)
		return INFINITY;

	/* The list doubles, and the rest of the query may need files too. */
	return Max(memory_limit / 2.0, temp_file_limit * 1024.0 / 8 / ntables) /
		   sizeof(SlotSpan);
}
