/*
 * frame.c
 *	  What all frames share, and the frame that every table has: its heap.
 */
#include "postgres.h"

#include "costs/model.h"
#include "frames/frame.h"

const char *
frame_name(FrameKind kind)
{
	static const char *const names[] = {[FRAME_HEAP] = "heap",
										[FRAME_KEY_RANGE] = "key range",
										[FRAME_INDEX_ENTRIES] = "index entries",
										[FRAME_BTREE] = "B-tree"};

	return names[kind];
}

List *
frame_names(uint32 kinds)
{
	List *names = NIL;

	for (FrameKind kind = FRAME_HEAP; kind <= FRAME_BTREE; kind++)
		if (kinds & 1 << kind)
			names = lappend(names, pstrdup(frame_name(kind)));
	return names;
}

static void
probe_heap(Frame *frame, const uint64 *slots, int count, uint64 *rows,
		   HeapTuple *copies)
{
	for (int i = 0; i < count; i++)
		rows[i] = frame->heap->first_slot + slots[i];
	slot_space_keep_visible(frame->space, frame->heap, rows, count, copies);
}

Frame *
heap_frame_create(SlotSpace *space, const HeapExtent *heap)
{
	Frame *frame = palloc(sizeof(Frame));

	*frame = (Frame){.kind = FRAME_HEAP,
					 .space = space,
					 .heap = heap,
					 .nslots = heap->end_slot - heap->first_slot,
					 .slot_time = page_time((double) space->nblocks),
					 .slot_pages = 1,
					 .probe = probe_heap};
	return frame;
}
