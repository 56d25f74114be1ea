/*
 * citus.c
 *	  All that TABLESAMPLE knows of Citus.
 *
 * Citus sends a TABLESAMPLE clause to each shard as it stands, so that every
 * one of them would draw n rows.  It puts its objects in pg_catalog, where
 * only a superuser can make others of the same names.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "catalog/pg_namespace_d.h"
#include "catalog/pg_type_d.h"
#include "nodes/nodeFuncs.h"
#include "nodes/value.h"
#include "parser/parse_func.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "tablesample/citus.h"

/* How the connections of run_command_on_shards() and its kin are named. */
#define COMMAND_CONNECTION "citus_run_command"

/* Its first column is the table. */
static Oid
catalog_of_tables(void)
{
	return get_relname_relid("pg_dist_partition", PG_CATALOG_NAMESPACE);
}

bool
is_citus_table(Oid relid)
{
	Oid catalog_id = catalog_of_tables();
	Oid index;
	Relation catalog;
	ScanKeyData key;
	SysScanDesc scan;
	bool found;

	if (!OidIsValid(catalog_id))
		return false;

	index = get_relname_relid("pg_dist_partition_logical_relid_index",
							  PG_CATALOG_NAMESPACE);
	catalog = table_open(catalog_id, AccessShareLock);
	ScanKeyInit(&key, 1, BTEqualStrategyNumber, F_OIDEQ,
				ObjectIdGetDatum(relid));
	scan = systable_beginscan(catalog, index, OidIsValid(index), NULL, 1, &key);
	found = systable_getnext(scan) != NULL;
	systable_endscan(scan);
	table_close(catalog, AccessShareLock);
	return found;
}

static bool
find_citus_table(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
		return ((RangeTblEntry *) node)->rtekind == RTE_RELATION &&
			   is_citus_table(((RangeTblEntry *) node)->relid);
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, find_citus_table, context,
								 QTW_EXAMINE_RTES_BEFORE);
	return expression_tree_walker(node, find_citus_table, context);
}

bool
uses_citus_table(Query *statement)
{
	return OidIsValid(catalog_of_tables()) &&
		   find_citus_table((Node *) statement, NULL);
}

static bool
is_shard(Oid relid)
{
	List *name = list_make2(makeString("pg_catalog"),
							makeString("relation_is_a_known_shard"));
	Oid type = REGCLASSOID;

	return DatumGetBool(OidFunctionCall1(LookupFuncName(name, 1, &type, false),
										 ObjectIdGetDatum(relid)));
}

/*
 * A clause reaches a shard if the library was not loaded where the query was
 * planned.  For a query on one shard nothing would have loaded it there.
 */
void
refuse_citus_shard(Oid relid)
{
	if (OidIsValid(catalog_of_tables()) &&
		strncmp(application_name, COMMAND_CONNECTION,
				strlen(COMMAND_CONNECTION)) != 0 &&
		is_shard(relid))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot sample shard \"%s\" apart from its table",
					   get_rel_name(relid)),
				errhint("Add vitter_tsm to shared_preload_libraries, after "
						"citus, on every node. To sample each shard, use "
						"run_command_on_shards()."));
}

/*
 * Citus plans each copy of a NOT MATERIALIZED query as a statement of its own,
 * which would draw a sample of its own.  Nor does it count the references that
 * the copies make to other WITH queries.
 */
void
keep_citus_from_copying(List *with_queries)
{
	ListCell *cell;

	foreach (cell, with_queries)
		lfirst_node(CommonTableExpr, cell)->ctematerialized =
			CTEMaterializeDefault;
}
