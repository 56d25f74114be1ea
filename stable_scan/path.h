/*
 * path.h
 *	  Offering a Stable Scan for a table.
 */
#ifndef STABLE_SCAN_PATH_H
#define STABLE_SCAN_PATH_H

#include "nodes/pathnodes.h"

extern void offer_stable_scans(PlannerInfo *root, RelOptInfo *rel,
							   RangeTblEntry *rte);

#endif
