/*
 * pages.h
 *	  Reading a B-tree's pages, without trusting them.
 */
#ifndef FRAMES_BTREE_PAGES_H
#define FRAMES_BTREE_PAGES_H

#include "access/nbtree.h"
#include "utils/snapshot.h"

/* A key, or the bitmap that says it is null, takes at least a byte. */
#define LEAST_KEY_BYTES 1
#define LEAST_TUPLE_BYTES MAXALIGN(sizeof(IndexTupleData) + LEAST_KEY_BYTES)

/* Called with no page locked, and so where a test may let writers in. */
extern void report_step(Relation index, uint32 level);

extern void report_corrupt_index(Relation index,
								 const char *detail) pg_attribute_cold;

extern BlockNumber checked_link(Relation index, BlockNumber block);

/* Of a locked page that should be on this level, unless it is deleted */
extern BTPageOpaque check_btree_page(Relation index, Snapshot snapshot,
									 uint32 level, Buffer buffer);

/* Locks a page, after so many steps to the right.  Start known_blocks at 0. */
extern Buffer follow_link(Relation index, BlockNumber block, BlockNumber steps,
						  BlockNumber *known_blocks);

/* As _bt_compare(), for a separator */
extern int32 compare_to_pivot(Relation index, BTScanInsert key, Page page,
							  OffsetNumber offset);

extern int count_addresses(Relation index, Page page);

/* A mean over up to nlooks pages, evenly spaced */
extern double sample_addresses_per_leaf(Relation index, int nlooks);

static inline IndexTuple
tuple_at(Relation index, Page page, OffsetNumber offset)
{
	ItemId item = PageGetItemId(page, offset);

	if (unlikely(offset > PageGetMaxOffsetNumber(page) ||
				 ItemIdGetOffset(item) < ((PageHeader) page)->pd_upper ||
				 ItemIdGetOffset(item) % MAXIMUM_ALIGNOF != 0 ||
				 ItemIdGetLength(item) < sizeof(IndexTupleData) ||
				 ItemIdGetOffset(item) + ItemIdGetLength(item) > BLCKSZ ||
				 IndexTupleSize((IndexTuple) PageGetItem(page, item)) !=
					 ItemIdGetLength(item)))
		report_corrupt_index(index, "A line pointer leads to no tuple.");
	return (IndexTuple) PageGetItem(page, item);
}

/* The heap addresses in a tuple of a leaf; returns their number. */
static inline int
addresses_at(Relation index, Page page, OffsetNumber offset,
			 ItemPointer *addresses)
{
	IndexTuple tuple = tuple_at(index, page, offset);
	int count = 1;

	*addresses = &tuple->t_tid;
	if (BTreeTupleIsPosting(tuple))
	{
		Size start = BTreeTupleGetPostingOffset(tuple);

		count = BTreeTupleGetNPosting(tuple);
		if (unlikely(start % MAXIMUM_ALIGNOF != 0 ||
					 start + count * sizeof(ItemPointerData) >
						 IndexTupleSize(tuple)))
			report_corrupt_index(index, "A posting list overruns its tuple.");
		*addresses = BTreeTupleGetPosting(tuple);
	}
	return count;
}

#endif
