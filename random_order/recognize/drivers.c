/*
 * drivers.c
 *	  What a table needs, apart from its joins, to be the driver of a query.
 *
 * A driver is a table such that each row of the result comes from exactly one
 * of its rows, and each of its rows gives at most one.  Either all the joins
 * that lead from it are to-one, or the query groups by its primary key.  In
 * "parent JOIN child" it is the child: the parent would favour small families.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/pg_constraint.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/typcache.h"

#include "frames/slot_space.h"
#include "support/heaps.h"
#include "random_order/recognize/drivers.h"
#include "support/paths.h"
#include "support/timescaledb.h"

static bool
is_heap_rel(PlannerInfo *root, const RelOptInfo *rel)
{
	Relation table =
		table_open(planner_rt_fetch(rel->relid, root)->relid, NoLock);
	bool is_heap = is_local_heap(table->rd_rel);

	table_close(table, NoLock);
	return is_heap;
}

/*
 * A table's catalog entry cannot tell: a compressed chunk is an empty heap.
 * VITTER has no ordinary path to look at, so direct_access.c plans one.
 */
static bool
add_scanned_heaps(PlannerInfo *root, const Path *path, List **tables)
{
	ListCell *cell;

	switch (path->pathtype)
	{
		case T_SeqScan:
		case T_IndexScan:
		case T_IndexOnlyScan:
		case T_BitmapHeapScan:
		case T_TidScan:
		case T_TidRangeScan:
			if (list_member_ptr(*tables, path->parent))
				return false;
			*tables = lappend(*tables, path->parent);
			return is_heap_rel(root, path->parent);
		case T_CustomScan:
			if (!is_append_of_chunks((const CustomPath *) path))
				return false;
			break;
		case T_Result:
			if (!IsA(path, ProjectionPath))
				return false;
			break;
		case T_Append:
		case T_MergeAppend:
		case T_Gather:
		case T_GatherMerge:
		case T_Sort:
			break;
		default:
			return false;
	}

	foreach (cell, path_inputs(path))
		if (!add_scanned_heaps(root, lfirst(cell), tables))
			return false;
	return true;
}

static int
compare_relids(const ListCell *one, const ListCell *other)
{
	return (int) ((RelOptInfo *) lfirst(one))->relid -
		   (int) ((RelOptInfo *) lfirst(other))->relid;
}

List *
find_driver_tables(PlannerInfo *root, RelOptInfo *rel)
{
	List *tables = NIL;

	if (rel->rtekind != RTE_RELATION || !bms_is_empty(rel->lateral_relids) ||
		!add_scanned_heaps(root, rel->cheapest_total_path, &tables))
		return NIL;
	list_sort(tables, compare_relids);
	return tables;
}

bool
is_grouped(const PlannerInfo *root)
{
	return root->parse->groupClause || root->parse->hasAggs ||
		   root->hasHavingQual;
}

/* 	SELECT p.*, count(c.id) FROM parent p LEFT JOIN child c ON ... GROUP BY p.id
 */
bool
groups_by_primary_key(PlannerInfo *root, const RelOptInfo *rel)
{
	RangeTblEntry *rte = planner_rt_fetch(rel->relid, root);
	Bitmapset *columns = NULL;
	Bitmapset *primary_key;
	Oid constraint;
	ListCell *cell;

	/* A key says nothing of the rows that children add. */
	if (rte->inh && rte->relkind != RELKIND_PARTITIONED_TABLE)
		return false;

	foreach (cell, root->parse->groupClause)
	{
		SortGroupClause *clause = lfirst(cell);
		Var *key =
			(Var *) get_sortgroupclause_expr(clause, root->parse->targetList);

		/* ORDER BY with USING lends the groups another notion of equality. */
		if (IsA(key, Var) && key->varno == (int) rel->relid &&
			clause->eqop ==
				lookup_type_cache(key->vartype, TYPECACHE_EQ_OPR)->eq_opr)
			columns = bms_add_member(
				columns, key->varattno - FirstLowInvalidHeapAttributeNumber);
	}
	primary_key = get_primary_key_attnos(rte->relid, false, &constraint);
	return primary_key && bms_is_subset(primary_key, columns);
}

List *
list_unique_indexes(PlannerInfo *root)
{
	List *indexes = NIL;
	ListCell *cell;

	for (int i = 1; i < root->simple_rel_array_size; i++)
	{
		RelOptInfo *rel = root->simple_rel_array[i];

		if (!rel)
			continue;
		if (rel->subroot)
			indexes = list_concat(indexes, list_unique_indexes(rel->subroot));
		foreach (cell, rel->indexlist)
		{
			IndexOptInfo *index = lfirst(cell);

			if (index->unique && !index->hypothetical)
				indexes = lappend_oid(indexes, index->indexoid);
		}
	}
	return indexes;
}
