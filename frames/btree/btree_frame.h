/*
 * btree_frame.h
 *	  The frame whose slots are the paths down a B-tree.
 *
 * Unlike the others, its numbering holds for one sweep or batch only.
 */
#ifndef FRAMES_BTREE_BTREE_FRAME_H
#define FRAMES_BTREE_BTREE_FRAME_H

#include "access/skey.h"

#include "frames/frame.h"

/*
 * Has a slot for each visible row whose entry matches the keys, and for some
 * others.  The keys must have ends, and the index must stay open.  Returns NULL
 * if it cannot be a frame.
 */
extern Frame *btree_frame_create(SlotSpace *space, const HeapExtent *heap,
								 Relation index, ScanKey keys, int nkeys);

/* A low guess of those between its ends, checked if far above the caller's */
extern double btree_frame_entries(Frame *frame, double expected);

/* The pages for one sweep of this fraction of the slots, which share many */
extern double btree_frame_pages(const Frame *frame, double fraction);

/*
 * Sets the price of a slot, for a look into this fraction of them, so many at a
 * time.  Returns an estimate of the entries, dead ones too.
 */
extern double btree_frame_set_price(Frame *frame, double fraction,
									double together);

#endif
