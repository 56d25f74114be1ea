/*
 * citus.h
 *	  All that TABLESAMPLE knows of Citus.
 */
#ifndef TABLESAMPLE_CITUS_H
#define TABLESAMPLE_CITUS_H

/* Are the table's rows in shards, be there only one? */
extern bool is_citus_table(Oid relid);

/* Raises an error for a shard, unless the query was written for shards. */
extern void refuse_citus_shard(Oid relid);

#endif
