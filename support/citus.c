/*
 * citus.c
 *	  What Citus's catalogs say of a table.
 *
 * Citus puts its objects in pg_catalog, where only a superuser can make others
 * of the same names.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/htup_details.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "catalog/pg_namespace_d.h"
#include "catalog/pg_type_d.h"
#include "nodes/value.h"
#include "parser/parse_func.h"
#include "parser/parsetree.h"
#include "utils/datum.h"
#include "utils/fmgroids.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "support/citus.h"
#include "support/tree_search.h"

/* How the connections of run_command_on_shards() and its kin are named. */
#define COMMAND_CONNECTION "citus_run_command"

/* Each catalog is searched by its table's OID or its shard's number. */
typedef struct Catalog
{
	const char *name;
	const char *index;
	AttrNumber key;
	RegProcedure equal;
	AttrNumber wanted; /* a column that is never NULL */
} Catalog;

static const Catalog methods_of_table = {
	"pg_dist_partition", "pg_dist_partition_logical_relid_index", 1, F_OIDEQ,
	2};
static const Catalog shards_of_table = {
	"pg_dist_shard", "pg_dist_shard_logical_relid_index", 1, F_OIDEQ, 2};
static const Catalog placements_of_shard = {
	"pg_dist_placement", "pg_dist_placement_shardid_index", 2, F_INT8EQ, 1};

/* The method of a table that has one shard, such as a reference table */
#define NO_DISTRIBUTION_COLUMN 'n'

static Oid
in_pg_catalog(const char *name)
{
	return get_relname_relid(name, PG_CATALOG_NAMESPACE);
}

static bool
has_citus(void)
{
	return OidIsValid(in_pg_catalog(methods_of_table.name));
}

/* Returns pointers to the values in the rows that have this key. */
static List *
look_up(const Catalog *catalog, Datum value)
{
	Oid index = in_pg_catalog(catalog->index);
	Relation rel = table_open(in_pg_catalog(catalog->name), AccessShareLock);
	List *found = NIL;
	ScanKeyData key;
	SysScanDesc scan;
	HeapTuple row;

	ScanKeyInit(&key, catalog->key, BTEqualStrategyNumber, catalog->equal,
				value);
	scan = systable_beginscan(rel, index, OidIsValid(index), NULL, 1, &key);
	while ((row = systable_getnext(scan)) != NULL)
	{
		TupleDesc columns = RelationGetDescr(rel);
		Form_pg_attribute column = TupleDescAttr(columns, catalog->wanted - 1);
		Datum *copy = palloc(sizeof(Datum));
		bool isnull;

		*copy = datumCopy(heap_getattr(row, catalog->wanted, columns, &isnull),
						  column->attbyval, column->attlen);
		found = lappend(found, copy);
	}
	systable_endscan(scan);
	table_close(rel, AccessShareLock);
	return found;
}

/* Zero if the table is not Citus's */
static char
method_of(Oid relid)
{
	List *methods =
		has_citus() ? look_up(&methods_of_table, ObjectIdGetDatum(relid)) : NIL;

	if (methods == NIL)
		return 0;
	return DatumGetChar(*(Datum *) linitial(methods));
}

bool
is_citus_table(Oid relid)
{
	return method_of(relid) != 0;
}

bool
has_distribution_column(Oid relid)
{
	char method = method_of(relid);

	return method != 0 && method != NO_DISTRIBUTION_COLUMN;
}

static bool
has_replicas(Oid relid)
{
	List *shards =
		has_citus() ? look_up(&shards_of_table, ObjectIdGetDatum(relid)) : NIL;
	ListCell *cell;

	foreach (cell, shards)
		if (list_length(
				look_up(&placements_of_shard, *(Datum *) lfirst(cell))) > 1)
			return true;
	return false;
}

bool
writes_to_replicas(const Query *query)
{
	return query->resultRelation > 0 &&
		   has_replicas(rt_fetch(query->resultRelation, query->rtable)->relid);
}

typedef bool (*TableTest)(Oid relid);

static bool
is_such_table(Node *node, int depth, void *test)
{
	const RangeTblEntry *rte = (RangeTblEntry *) node;

	return IsA(node, RangeTblEntry) && rte->rtekind == RTE_RELATION &&
		   (*(TableTest *) test)(rte->relid);
}

static bool
uses_table(Query *query, TableTest test)
{
	return has_citus() && any_node(query, is_such_table, &test);
}

bool
uses_citus_table(Query *statement)
{
	return uses_table(statement, is_citus_table);
}

bool
uses_distributed_table(Query *query)
{
	return uses_table(query, has_distribution_column);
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
	if (has_citus() &&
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
