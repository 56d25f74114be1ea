/*
 * slot_list.c
 *	  A list of slots that moves to a file when it outgrows memory.
 *
 * Only addresses are ever written, and where they are kept has no bearing on
 * which are drawn; that is why work_mem cannot change a sample.
 */
#include "postgres.h"

#include "commands/tablespace.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "frames/slot_list.h"

#define SPANS_PER_BLOCK (BLCKSZ / sizeof(SlotSpan))

SlotList *
slot_list_create(Size memory_limit)
{
	SlotList *list = palloc0(sizeof(SlotList));

	list->capacity = SPANS_PER_BLOCK;
	list->max_capacity = Min(memory_limit, MaxAllocSize) / sizeof(SlotSpan);
	list->window = palloc(list->capacity * sizeof(SlotSpan));
	return list;
}

void
slot_list_free(SlotList *list)
{
	if (list->file)
		BufFileClose(list->file);
	pfree(list->window);
	pfree(list);
}

static void
write_window(SlotList *list)
{
	if (!list->file)
	{
		PrepareTempTablespaces();
		list->file = BufFileCreateTemp(false);
	}
	for (uint64 at = 0; at < list->window_length; at += SPANS_PER_BLOCK)
	{
		uint64 count = Min(SPANS_PER_BLOCK, list->window_length - at);

		CHECK_FOR_INTERRUPTS();
		BufFileWrite(list->file, list->window + at, count * sizeof(SlotSpan));
	}
	list->window_start = list->nspans;
	list->window_length = 0;
}

void
slot_list_append(SlotList *list, uint64 first, int length)
{
	if (list->window_length == list->capacity)
	{
		if (list->capacity * 2 > list->max_capacity)
			write_window(list);
		else
		{
			list->capacity *= 2;
			list->window =
				repalloc(list->window, list->capacity * sizeof(SlotSpan));
		}
	}
	list->window[list->window_length++] =
		(SlotSpan){.first = first, .length = length};
	list->nspans++;
	list->nslots += length;
}

void
slot_list_finish(SlotList *list)
{
	if (!list->file)
		return;
	write_window(list);
	pfree(list->window);
	list->capacity = SPANS_PER_BLOCK;
	list->window = palloc(list->capacity * sizeof(SlotSpan));
}

/* One block at a time, since the scans of a tree may take turns to read. */
void
slot_list_load(SlotList *list, uint64 index)
{
	uint64 block = index / SPANS_PER_BLOCK;
	Size bytes;

	list->window_start = block * SPANS_PER_BLOCK;
	list->window_length =
		Min(SPANS_PER_BLOCK, list->nspans - list->window_start);
	bytes = list->window_length * sizeof(SlotSpan);

	if (BufFileSeekBlock(list->file, (long) block) != 0 ||
		BufFileRead(list->file, list->window, bytes) != bytes)
		ereport(ERROR, errcode(ERRCODE_IO_ERROR),
				errmsg("could not read block " UINT64_FORMAT
					   " of a sample's temporary file",
					   block));
}
