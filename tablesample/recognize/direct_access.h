/*
 * direct_access.h
 *	  Whether a table's rows are those in the heap pages of its tree.
 */
#ifndef TABLESAMPLE_RECOGNIZE_DIRECT_ACCESS_H
#define TABLESAMPLE_RECOGNIZE_DIRECT_ACCESS_H

#include "nodes/pathnodes.h"

/* NULL if they are; otherwise the reason, as a sentence. */
extern const char *obstacle_to_direct_access(Oid relid, bool with_children);

/* Do the paths get all their rows from sample scans? */
extern bool paths_only_sample(List *paths);

#endif
