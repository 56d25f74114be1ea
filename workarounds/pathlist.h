/*
 * pathlist.h
 *	  The changes to a relation's paths that add_path() cannot make.
 */
#ifndef WORKAROUNDS_PATHLIST_H
#define WORKAROUNDS_PATHLIST_H

#include "nodes/pathnodes.h"

/* Returns a new path that has this one beneath it, or NULL to leave it. */
typedef Path *(*PathWrapper)(PlannerInfo *root, Path *path, void *arg);

extern void wrap_paths(PlannerInfo *root, RelOptInfo *rel, PathWrapper wrap,
					   void *arg);

/* For paths that would give a wrong sample.  Add another after the first. */
extern void discard_paths(RelOptInfo *rel);
extern void discard_parallel_paths(RelOptInfo *rel);

/* For the sample scans of a partition, which may expect less than one row. */
extern void set_path_rows(RelOptInfo *rel, double rows);

/* After the selectivity of one of a table's conditions has been corrected. */
extern void estimate_rows_again(PlannerInfo *root, RelOptInfo *rel);

#endif
