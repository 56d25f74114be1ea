/*
 * timescaledb.h
 *	  What the extension knows of TimescaleDB's own marks and nodes.
 *
 * Its compressed chunks and pruned ones need nothing of their own: see
 * direct_access.c, sampled_tree.c and drivers.c.
 */
#ifndef SUPPORT_TIMESCALEDB_H
#define SUPPORT_TIMESCALEDB_H

#include "nodes/extensible.h"
#include "nodes/parsenodes.h"

/*
 * A hypertable is made to look as if ONLY was written, and marked in a field
 * that tables have no use for, until TimescaleDB adds the chunks itself.
 */
static inline bool
is_expanded_later(const RangeTblEntry *table)
{
	return table->ctename != NULL;
}

/* A copy of a hypertable that has been given its chunks must start afresh. */
static inline void
forget_expansion(RangeTblEntry *table)
{
	if (table->inh)
		table->ctename = NULL;
}

/* Its own kinds of Append, which add no row and drop none that matches. */
static inline bool
is_append_of_chunks(const CustomPath *path)
{
	return strcmp(path->methods->CustomName, "ChunkAppend") == 0 ||
		   strcmp(path->methods->CustomName, "ConstraintAwareAppend") == 0;
}

#endif
