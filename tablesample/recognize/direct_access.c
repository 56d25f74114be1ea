/*
 * direct_access.c
 *	  Whether a table's rows are those in the heap pages of its tree.
 *
 * The catalogs cannot tell: a compressed chunk of TimescaleDB, for one, is an
 * empty heap whose scan the extension replaces.  Nor can the query's own plan,
 * which leaves out what WHERE prunes.  So where another extension has planner
 * hooks, "SELECT FROM table" is planned on trial, and has to come out as
 * PostgreSQL's own scans of the tree's heaps.
 *
 * The planner locks every index of each table that it plans for, which the
 * query itself would not do for a pruned one.  The trial gives those locks
 * back, and waits for one only if an extension makes paths of its own.
 */
#include "postgres.h"

#include "access/table.h"
#include "catalog/pg_inherits.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_relation.h"
#include "parser/parsetree.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "tcop/tcopprot.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/resowner.h"
#include "utils/syscache.h"

#include "support/citus.h"
#include "support/heaps.h"
#include "support/compat.h"
#include "support/other_extensions.h"
#include "support/paths.h"
#include "tablesample/recognize/direct_access.h"

/* In the order of their OIDs.  Unlocked, so any of them may be gone. */
static List *
tables_of_tree(Oid relid, bool with_children)
{
	List *tables = with_children && has_subclass(relid)
					   ? find_all_inheritors(relid, NoLock, NULL)
					   : list_make1_oid(relid);

	list_sort(tables, list_oid_cmp);
	return tables;
}

static const char *
obstacle_in_catalog(Oid relid)
{
	HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(relid));
	const char *obstacle = NULL;
	Form_pg_class table;

	if (!HeapTupleIsValid(tuple))
		return NULL;

	table = (Form_pg_class) GETSTRUCT(tuple);
	if (table->relkind == RELKIND_FOREIGN_TABLE)
		obstacle =
			psprintf("\"%s\" is a foreign table.", NameStr(table->relname));
	else if (has_other_access_method(table))
		obstacle = psprintf("The access method of \"%s\" is \"%s\".",
							NameStr(table->relname), get_am_name(table->relam));
	ReleaseSysCache(tuple);
	return obstacle;
}

static PlannedStmt *
plan_full_scan(Oid relid, bool with_children)
{
	ParseState *parser = make_parsestate(NULL);
	Relation rel = table_open(relid, NoLock);
	Query *query = makeNode(Query);
	char *text = psprintf("SELECT FROM %s",
						  quote_identifier(RelationGetRelationName(rel)));

	addNSItemToQuery(parser,
					 addRangeTableEntryForRelation(parser, rel, AccessShareLock,
												   NULL, with_children, true),
					 true, false, false);
	table_close(rel, NoLock);

	query->commandType = CMD_SELECT;
	query->canSetTag = true;
	query->rtable = parser->p_rtable;
	take_parsed_rights(query, parser);
	query->jointree = makeFromExpr(parser->p_joinlist, NULL);
	return plan_statement(query, text, 0, NULL);
}

/* Lists the tables that a plan scans, unless it has a node of another kind. */
static bool
find_own_scans(const Plan *plan, List *rtable, List **tables)
{
	ListCell *cell;

	check_stack_depth();
	switch (nodeTag(plan))
	{
		case T_SeqScan:
		case T_IndexScan:
		case T_IndexOnlyScan:
		case T_BitmapHeapScan:
			*tables = lappend_oid(
				*tables, rt_fetch(((Scan *) plan)->scanrelid, rtable)->relid);
			return true;
		case T_Append:
			foreach (cell, ((Append *) plan)->appendplans)
				if (!find_own_scans(lfirst(cell), rtable, tables))
					return false;
			return true;
		case T_Result:
			return !outerPlan(plan) ||
				   find_own_scans(outerPlan(plan), rtable, tables);
		default:
			return false;
	}
}

/* What one sorted list of OIDs has and the other lacks. */
static List *
sorted_difference(const List *these, const List *those)
{
	List *difference = NIL;
	const ListCell *cell;
	int at = 0;

	foreach (cell, these)
	{
		while (at < list_length(those) &&
			   list_nth_oid(those, at) < lfirst_oid(cell))
			at++;
		if (at == list_length(those) ||
			list_nth_oid(those, at) != lfirst_oid(cell))
			difference = lappend_oid(difference, lfirst_oid(cell));
	}
	return difference;
}

static bool
may_have_rows(Oid relid)
{
	Relation rel = try_table_open(relid, AccessShareLock);
	bool has_pages;

	if (rel == NULL)
		return false;
	has_pages = RELKIND_HAS_STORAGE(rel->rd_rel->relkind) &&
				!RELATION_IS_OTHER_TEMP(rel) &&
				RelationGetNumberOfBlocks(rel) > 0;
	table_close(rel, NoLock);
	return has_pages;
}

static bool
passes_trial(Oid relid, bool with_children, const List *tables)
{
	PlannedStmt *trial = plan_full_scan(relid, with_children);
	List *scanned = NIL;
	ListCell *cell;

	if (!find_own_scans(trial->planTree, trial->rtable, &scanned))
		return false;
	list_sort(scanned, list_oid_cmp);

	foreach (cell, sorted_difference(tables, scanned))
		if (may_have_rows(lfirst_oid(cell)))
			return false;

	/* A child may have been added since the tables were listed. */
	scanned = sorted_difference(scanned, tables);
	return scanned == NIL ||
		   !sorted_difference(scanned, tables_of_tree(relid, with_children));
}

static bool
try_to_lock_indexes(const List *tables)
{
	ListCell *cell;

	foreach (cell, tables)
	{
		Relation rel = try_table_open(lfirst_oid(cell), AccessShareLock);
		List *indexes;
		ListCell *index;

		if (rel == NULL)
			continue;
		indexes = RelationGetIndexList(rel);
		table_close(rel, NoLock);
		foreach (index, indexes)
			if (!ConditionalLockRelationOid(lfirst_oid(index), AccessShareLock))
				return false;
	}
	return true;
}

static bool
run_trial(Oid relid, bool with_children, const List *tables)
{
	ResourceOwner caller = CurrentResourceOwner;
	ResourceOwner trial = ResourceOwnerCreate(caller, "trial plan");
	ListCell *cell;
	bool passed = true;

	/* Without paths of its own, no extension replaces one table's scan. */
	CurrentResourceOwner = trial;
	if (others_make_paths() || try_to_lock_indexes(tables))
		passed = passes_trial(relid, with_children, tables);
	CurrentResourceOwner = caller;

	/* The tables stay locked, or rows could leave their heaps after all. */
	foreach (cell, tables_of_tree(relid, with_children))
		LockRelationOid(lfirst_oid(cell), AccessShareLock);

	ResourceOwnerRelease(trial, RESOURCE_RELEASE_BEFORE_LOCKS, false, false);
	ResourceOwnerRelease(trial, RESOURCE_RELEASE_LOCKS, false, false);
	ResourceOwnerRelease(trial, RESOURCE_RELEASE_AFTER_LOCKS, false, false);
	ResourceOwnerDelete(trial);
	return passed;
}

const char *
obstacle_to_direct_access(Oid relid, bool with_children)
{
	List *tables = tables_of_tree(relid, with_children);
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext trial;
	ListCell *cell;
	bool passed;

	refuse_citus_shard(relid);
	if (is_citus_table(relid))
		return psprintf("Citus keeps the rows of \"%s\" in shards.",
						get_rel_name(relid));

	foreach (cell, tables)
	{
		const char *obstacle = obstacle_in_catalog(lfirst_oid(cell));

		if (obstacle)
			return obstacle;
	}
	if (!others_plan())
		return NULL;

	trial = AllocSetContextCreate(caller, "trial plan", ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(trial);

	/* By now any table without children may look as if ONLY was written. */
	passed = run_trial(relid, with_children || !has_subclass(relid), tables);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(trial);

	return passed ? NULL
				  : psprintf("Another extension supplies rows of \"%s\", as "
							 "for a compressed chunk.",
							 get_rel_name(relid));
}

static bool
path_only_samples(Path *path)
{
	switch (nodeTag(path))
	{
		case T_CustomPath:
			return path_inputs(path) != NIL &&
				   paths_only_sample(path_inputs(path));
		case T_AppendPath:
		case T_MergeAppendPath:
		case T_ProjectionPath:
		case T_ProjectSetPath:
		case T_SortPath:
			return paths_only_sample(path_inputs(path));
		default:
			/* Only late_pass.c has a table read a WITH query. */
			return path->pathtype == T_SampleScan ||
				   path->pathtype == T_CteScan;
	}
}

bool
paths_only_sample(List *paths)
{
	ListCell *cell;

	foreach (cell, paths)
		if (!path_only_samples(lfirst(cell)))
			return false;
	return true;
}
