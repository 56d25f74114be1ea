/*
 * late_windows.h
 *	  Calls with OVER that were planned before the library was loaded.
 */
#ifndef ONE_CALL_EXECUTE_LATE_WINDOWS_H
#define ONE_CALL_EXECUTE_LATE_WINDOWS_H

#include "nodes/execnodes.h"

/*
 * For a window that shares nothing.  Returns true if it must keep its samples
 * for a rescan, and warns if even that might not do.
 */
extern bool must_keep_samples(WindowAggState *node);

#endif
