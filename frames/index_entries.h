/*
 * index_entries.h
 *	  The frame whose slots are the addresses that an index gives.
 */
#ifndef FRAMES_INDEX_ENTRIES_H
#define FRAMES_INDEX_ENTRIES_H

#include "access/skey.h"
#include "nodes/tidbitmap.h"

#include "frames/frame.h"

/* The list moves to a file when it outgrows memory_limit. */
extern Frame *entries_frame_create(SlotSpace *space, const HeapExtent *heap,
								   Size memory_limit);

/*
 * Fill the frame by one of these.  They stop and return false once it has more
 * than max_slots; it then tells how many were read, and must not be probed.
 */
extern bool entries_frame_scan(Frame *frame, Relation index, ScanKey keys,
							   int nkeys, double max_slots);
extern bool entries_frame_read_bitmap(Frame *frame, TIDBitmap *bitmap,
									  double max_slots);

/* The heap pages that the entries lie on; it may count a few too few. */
extern double entries_frame_count_pages(Frame *frame);

/* The most entries that may be listed without nearing temp_file_limit. */
extern double entries_frame_capacity(Size memory_limit, int ntables);

#endif
