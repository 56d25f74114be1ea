/*
 * counting.h
 *	  Finds every visible row, in one pass.
 */
#ifndef SCAN_COUNTING_H
#define SCAN_COUNTING_H

#include "scan/slot_list.h"
#include "scan/slot_space.h"

extern SlotList *count_all_rows(SlotSpace *space, Size memory_limit);

#endif
