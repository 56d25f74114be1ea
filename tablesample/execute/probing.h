/*
 * probing.h
 *	  Finds random rows by looking into random slots.
 */
#ifndef TABLESAMPLE_EXECUTE_PROBING_H
#define TABLESAMPLE_EXECUTE_PROBING_H

#include "frames/frame_set.h"
#include "frames/slot_list.h"
#include "sampler/variates/rng.h"

/*
 * Returns the slots of at least n visible rows, or of all, every subset of
 * their number equally likely; or NULL, as soon as counting looks cheaper.
 */
extern SlotList *probe_for_rows(FrameSet *frames, uint64 n, Rng *rng,
								Size memory_limit);

#endif
