/*
 * probing.h
 *	  Finds random rows by looking into random slots.
 */
#ifndef SCAN_PROBING_H
#define SCAN_PROBING_H

#include "sampler/rng.h"
#include "scan/slot_list.h"
#include "scan/slot_space.h"

/*
 * Returns the slots of at least n visible rows, every subset of their number
 * equally likely; or NULL, as soon as counting looks cheaper.
 */
extern SlotList *probe_for_rows(SlotSpace *space, uint64 n, Rng *rng,
								Size memory_limit);

#endif
