/*
 * key_range.h
 *	  The frame whose slots are the integers between the ends of a unique key.
 */
#ifndef FRAMES_KEY_RANGE_H
#define FRAMES_KEY_RANGE_H

#include "frames/frame.h"

/* Is this a unique index on one integer column, checked at once? */
extern bool is_integer_key(Relation index);

/*
 * The index must be locked, and unique for the space's snapshot.  Returns NULL
 * if a key is null, or if the range has more slots than the heap.
 */
extern Frame *key_range_create(SlotSpace *space, const HeapExtent *heap,
							   Relation index);

/*
 * Sets the price of a slot, for a look into this fraction of them.  Returns a
 * low estimate of the table's dead versions, or 0 if they cannot matter.
 */
extern double key_range_set_price(Frame *frame, double fraction);

#endif
