/*
 * slot_list.h
 *	  A list of slots that moves to a file when it outgrows memory.
 */
#ifndef FRAMES_SLOT_LIST_H
#define FRAMES_SLOT_LIST_H

#include "storage/buffile.h"

#include "frames/slot_space.h"

/* Consecutive slots of one block; a page without holes is a single span. */
typedef struct SlotSpan
{
	uint64 first : SLOT_BITS;
	uint64 length : 64 - SLOT_BITS;
} SlotSpan;

typedef struct SlotList
{
	uint64 nslots;
	uint64 nspans;

	/* The spans from window_start on; all of them, until there is a file. */
	SlotSpan *window;
	uint64 window_start;
	uint64 window_length;
	uint64 capacity;
	uint64 max_capacity;
	BufFile *file;
} SlotList;

extern SlotList *slot_list_create(Size memory_limit);
extern void slot_list_free(SlotList *list);

/* Append, then finish, then get. */
extern void slot_list_append(SlotList *list, uint64 first, int length);
extern void slot_list_finish(SlotList *list);
extern void slot_list_load(SlotList *list, uint64 index);

static inline SlotSpan
slot_list_get(SlotList *list, uint64 index)
{
	Assert(index < list->nspans);
	if (unlikely(index - list->window_start >= list->window_length))
		slot_list_load(list, index);
	return list->window[index - list->window_start];
}

#endif
