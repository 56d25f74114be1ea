/*
 * page_counts.c
 *	  The number of rows on each all-visible heap page, without reading it.
 *
 * As in an index-only scan, an entry for an all-visible page stands for one row
 * that every snapshot sees.  The map is asked while the leaf is locked: after
 * that, VACUUM could remove a dead entry and then mark its page all visible.
 */
#include "postgres.h"

#include "access/visibilitymap.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/rel.h"

#include "frames/btree/page_counts.h"
#include "frames/btree/pages.h"
#include "support/compat.h"

/* Of a page with an entry that the map did not vouch for */
#define IN_DOUBT PG_UINT16_MAX

typedef struct Counter
{
	const HeapExtent *heap;
	Relation index;
	uint16 *counts;

	/* One pin would be dropped and taken again for each of random keys. */
	Buffer map[MAX_MAP_PAGES];
} Counter;

static void
count_run(Counter *counter, BlockNumber block, int entries)
{
	Buffer *map;
	uint16 *count;

	if (block >= counter->heap->nblocks)
		return;
	map = &counter->map[block / HEAP_PAGES_PER_MAP_PAGE];
	count = &counter->counts[block];
	if (*count + entries <= MaxHeapTuplesPerPage &&
		VM_ALL_VISIBLE(counter->heap->rel, block, map))
		*count += entries;
	else
		*count = IN_DOUBT;
}

static void
count_leaf(Counter *counter, Page page)
{
	OffsetNumber last = PageGetMaxOffsetNumber(page);
	BlockNumber run_block = InvalidBlockNumber;
	int run = 0;

	/* Tuples lie in no order that the CPU could guess. */
	for (int at = 0; at < BLCKSZ; at += 64)
		__builtin_prefetch(page + at);

	for (OffsetNumber offset = P_FIRSTDATAKEY(BTPageGetOpaque(page));
		 offset <= last; offset++)
	{
		ItemPointer addresses;
		int count = addresses_at(counter->index, page, offset, &addresses);

		for (int i = 0; i < count; i++, run++)
		{
			BlockNumber block = ItemPointerGetBlockNumberNoCheck(&addresses[i]);

			if (block == run_block)
				continue;
			count_run(counter, run_block, run);
			run_block = block;
			run = 0;
		}
	}
	count_run(counter, run_block, run);
}

static void
count_leaves(Counter *counter, Snapshot snapshot)
{
	Relation index = counter->index;
	Buffer buffer = first_leaf(index, snapshot);
	BlockNumber known_blocks = 0;

	for (BlockNumber steps = 1; BufferIsValid(buffer); steps++)
	{
		BTPageOpaque opaque = check_btree_page(index, snapshot, 0, buffer);
		BlockNumber next = opaque->btpo_next;

		if (!P_IGNORE(opaque))
			count_leaf(counter, BufferGetPage(buffer));
		_bt_relbuf(index, buffer);
		report_step(index, 0);
		buffer = next == P_NONE
					 ? InvalidBuffer
					 : follow_link(index, next, steps, &known_blocks);
	}
}

uint16 *
count_rows_of_pages(const HeapExtent *heap, Relation index, Snapshot snapshot)
{
	Counter counter = {heap, index, palloc0(heap->nblocks * sizeof(uint16))};

	Assert(heap->nblocks <= MAX_MAP_PAGES * HEAP_PAGES_PER_MAP_PAGE);
	pgstat_count_index_scan(index);
	count_leaves(&counter, snapshot);
	for (int i = 0; i < MAX_MAP_PAGES; i++)
		if (BufferIsValid(counter.map[i]))
			ReleaseBuffer(counter.map[i]);

	for (BlockNumber block = 0; block < heap->nblocks; block++)
	{
		if (counter.counts[block] == IN_DOUBT)
			counter.counts[block] = 0;
		pgstat_count_index_tuples(index, counter.counts[block]);
	}
	return counter.counts;
}
