/*
 * timescaledb.h
 *	  All that TABLESAMPLE knows of TimescaleDB.
 *
 * Its compressed chunks and pruned ones need nothing of their own: see
 * direct_access.c and sampled_tree.c.
 */
#ifndef TABLESAMPLE_TIMESCALEDB_H
#define TABLESAMPLE_TIMESCALEDB_H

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

#endif
