/*
 * page_counts.h
 *	  The number of rows on each all-visible heap page, without reading it.
 */
#ifndef FRAMES_BTREE_PAGE_COUNTS_H
#define FRAMES_BTREE_PAGE_COUNTS_H

#include "frames/slot_space.h"

/* The memory that counting a heap of so many pages takes */
#define PAGE_COUNT_BYTES(nblocks) ((double) (nblocks) * sizeof(uint16))

/* Each of these is a pin on the visibility map for 32,672 pages of 8 kB. */
#define MAX_MAP_PAGES 128
#define HEAP_PAGES_PER_MAP_PAGE                                                \
	((BLCKSZ - MAXALIGN(SizeOfPageHeaderData)) * BITS_PER_BYTE / 2)

/*
 * The index must hold every row.  Returns a count for each of the heap's
 * blocks, which is 0 where only the page itself can tell.
 */
extern uint16 *count_rows_of_pages(const HeapExtent *heap, Relation index,
								   Snapshot snapshot);

#endif
