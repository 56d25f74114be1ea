/*
 * citus.h
 *	  What Citus's catalogs say of a table.
 */
#ifndef SUPPORT_CITUS_H
#define SUPPORT_CITUS_H

#include "nodes/parsenodes.h"

/* Are the table's rows in shards, be there only one? */
extern bool is_citus_table(Oid relid);

/* If so, Citus plans all of the statement, and turns parts back into text. */
extern bool uses_citus_table(Query *statement);

/* Is it spread over its shards by a column, as a reference table is not? */
extern bool has_distribution_column(Oid relid);
extern bool uses_distributed_table(Query *query);

/* Does it write a table that has a shard on more than one node? */
extern bool writes_to_replicas(const Query *query);

/* Raises an error for a shard, unless the query was written for shards. */
extern void refuse_citus_shard(Oid relid);

#endif
