/*
 * other_extension.h
 *	  Stands in for other extensions that use the same planner hooks.
 */
#ifndef OTHER_EXTENSION_H
#define OTHER_EXTENSION_H

#include "nodes/pathnodes.h"

/* late_expansion.c */
extern void hide_children(RangeTblEntry *rte);
extern void expand_if_hidden(PlannerInfo *root, RelOptInfo *rel,
							 RangeTblEntry *rte);

/* packed_scan.c */
extern void replace_scan(RelOptInfo *rel);

#endif
