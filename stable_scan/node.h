/*
 * node.h
 *	  The Stable Scan plan node.
 */
#ifndef STABLE_SCAN_NODE_H
#define STABLE_SCAN_NODE_H

#include "nodes/extensible.h"

/*
 * The plan's custom_exprs.  Its custom_private has the StableNotes, and its one
 * child is the ordinary plan, with the call as a last column.
 */
typedef enum StableArgument
{
	STABLE_SEED,
	STABLE_LOWER_BOUND,
	STABLE_UPPER_BOUND,
	STABLE_LIMIT, /* null if unknown; this and the next are only hints */
	STABLE_OFFSET
} StableArgument;

extern const CustomScanMethods stable_scan_methods;

#endif
