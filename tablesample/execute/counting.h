/*
 * counting.h
 *	  Finds every visible row, in one pass.
 */
#ifndef TABLESAMPLE_EXECUTE_COUNTING_H
#define TABLESAMPLE_EXECUTE_COUNTING_H

#include "frames/slot_list.h"
#include "frames/slot_space.h"

extern SlotList *count_all_rows(SlotSpace *space, Size memory_limit);

#endif
