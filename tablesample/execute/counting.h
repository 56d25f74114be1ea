/*
 * counting.h
 *	  Finds every visible row, in one pass.
 */
#ifndef TABLESAMPLE_EXECUTE_COUNTING_H
#define TABLESAMPLE_EXECUTE_COUNTING_H

#include "frames/frame_set.h"
#include "frames/slot_list.h"

/* One that would save reads, or InvalidOid */
extern Oid index_for_counting(const TableFrames *table);

/* The pages that counting all the tables would read */
extern double counting_pages(const FrameSet *frames);

/*
 * Appends the slots of a heap's visible rows, in ascending order.  If it could
 * use the index it returns true, and a page's k rows are then listed by rank,
 * as if they lay in its first k slots.
 */
extern bool count_rows(SlotSpace *space, HeapExtent *heap, Oid index,
					   SlotList *rows);

#endif
