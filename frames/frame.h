/*
 * frame.h
 *	  A numbering of slots such that each row of a table that could be in the
 *	  result lies in exactly one, and no slot holds two.
 *
 * Whatever treats all slots alike then treats all rows alike, so the choice of
 * frame changes the cost of a sample and never its distribution.
 */
#ifndef FRAMES_FRAME_H
#define FRAMES_FRAME_H

#include "frames/slot_space.h"
#include "support/settings.h"

typedef struct Frame Frame;

struct Frame
{
	FrameKind kind;
	SlotSpace *space;
	const HeapExtent *heap;
	uint64 nslots;
	double idle_slots; /* a guess of those without an entry */

	/* What a look into one slot costs. */
	double slot_time;
	double slot_pages;

	/*
	 * Looks into up to BATCH_SIZE ascending slots.  Gives the address of the
	 * visible row in each, as a slot of the space, or NO_ROW.  Unless copies
	 * is NULL, each row is also copied to its place there.
	 */
	void (*probe)(Frame *frame, const uint64 *slots, int count, uint64 *rows,
				  HeapTuple *copies);

	/* Set before a probe: may the next one go on with the same sweep? */
	bool sweep_goes_on;

	/* Closes what memory contexts do not; may be NULL. */
	void (*close)(Frame *frame);
};

extern const char *frame_name(FrameKind kind);

/* For EXPLAIN, from a bit for each FrameKind */
extern List *frame_names(uint32 kinds);

/* Every address that a row could have. */
extern Frame *heap_frame_create(SlotSpace *space, const HeapExtent *heap);

#endif
