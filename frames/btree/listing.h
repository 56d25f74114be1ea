/*
 * listing.h
 *	  The entries of a subtree that has changed since its downlink was read.
 */
#ifndef FRAMES_BTREE_LISTING_H
#define FRAMES_BTREE_LISTING_H

#include "frames/btree/shape.h"
#include "frames/frame.h"
#include "frames/slot_list.h"

/* Has those of all its visible rows, and no more than the subtree has slots. */
extern SlotList *list_subtree(const Frame *frame, const Shape *shape,
							  const Subtree *subtree);

static inline uint64
root_of_entry(const HeapExtent *heap, Relation index, ItemPointer address)
{
	if (unlikely(!ItemPointerIsValid(address)))
		report_corrupt_index(index, "An entry has no heap address.");
	return slot_of_address(heap, address);
}

#endif
