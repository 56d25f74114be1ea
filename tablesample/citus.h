/*
 * citus.h
 *	  All that TABLESAMPLE knows of Citus.
 */
#ifndef TABLESAMPLE_CITUS_H
#define TABLESAMPLE_CITUS_H

#include "nodes/parsenodes.h"

/* Are the table's rows in shards, be there only one? */
extern bool is_citus_table(Oid relid);

/* If so, Citus plans all of the statement, and turns parts back into text. */
extern bool uses_citus_table(Query *statement);

/* Raises an error for a shard, unless the query was written for shards. */
extern void refuse_citus_shard(Oid relid);

/* Has these NOT MATERIALIZED queries run once, however often they are read. */
extern void keep_citus_from_copying(List *with_queries);

#endif
