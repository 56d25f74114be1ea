/*
 * descent.h
 *	  From the slots of a B-tree to its entries.
 */
#ifndef FRAMES_BTREE_DESCENT_H
#define FRAMES_BTREE_DESCENT_H

#include "frames/btree/shape.h"
#include "frames/frame.h"
#include "frames/slot_list.h"

/* What a subtree's slots stand for: one of the two. */
typedef struct Numbering
{
	uint64 first_slot;
	Page page;		 /* its top page, if that is intact */
	SlotList *roots; /* all its entries */
} Numbering;

/* Zero all but the first three. */
typedef struct Descent
{
	const Frame *frame;
	const Shape *shape;
	MemoryContext lasting; /* beyond a batch */
	PageReader reader;

	/* Of the subtrees that a sweep's latest batch ended in */
	Numbering unfinished[MAX_LEVELS];
	uint64 last_slot;
} Descent;

/*
 * Lists the entries in a batch of slots, each as the root of its chain times
 * BATCH_SIZE, plus the slot's place in the batch.  Returns their number.
 */
extern int descend(Descent *descent, const uint64 *slots, int count,
				   uint64 **entries);

extern void descent_end(Descent *descent);

#endif
