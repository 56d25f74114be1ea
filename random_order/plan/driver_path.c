/*
 * driver_path.c
 *	  The paths and plans that read the driver.
 *
 *	Random Order Driver					draws slots
 *	  ->  Append						for a tree: prunes at run time
 *			->  Random Order Rows		for each table: filters
 *				  ->  Bitmap Index Scan	if an index serves the filter
 *
 * Subplans are left to the top node.  There they are priced as part of a try,
 * and there is one hash table for each: the tables of a tree take turns, and
 * only the first would learn that its own had gone stale.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "optimizer/appendinfo.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"

#include "random_order/execute/driver_node.h"
#include "random_order/execute/rows_node.h"
#include "random_order/plan/driver_path.h"

/* The part of a scan that could fill a bitmap for the filter, or NULL. */
static Path *
bitmap_part_of(Path *scan)
{
	IndexPath *index = (IndexPath *) scan;

	if (IsA(scan, BitmapHeapPath))
		return ((BitmapHeapPath *) scan)->bitmapqual;
	if (IsA(scan, IndexPath) && index->indexinfo->amhasgetbitmap &&
		index->indexorderbys == NIL &&
		(index->indexclauses || index->indexinfo->indpred))
		return scan;
	return NULL;
}

/*
 *	SELECT ... FROM orders WHERE status = 'open' ORDER BY random() LIMIT 10
 *
 * The planner has dropped its index paths if a whole scan was cheaper.  It is
 * asked for them again, for a copy of the table that has no joins.
 */
static Path *
find_bitmap_part(PlannerInfo *root, const RelOptInfo *table)
{
	RelOptInfo *copy;
	Path *part = NULL;
	ListCell *cell;

	if (table->baserestrictinfo == NIL || table->indexlist == NIL)
		return NULL;
	copy = makeNode(RelOptInfo);
	*copy = *table;
	copy->pathlist = copy->partial_pathlist = copy->ppilist = NIL;
	copy->joininfo = copy->indexlist = NIL;
	copy->has_eclass_joins = copy->consider_parallel = false;
	foreach (cell, table->indexlist)
	{
		IndexOptInfo *index = makeNode(IndexOptInfo);

		*index = *lfirst_node(IndexOptInfo, cell);
		index->rel = copy;
		copy->indexlist = lappend(copy->indexlist, index);
	}

	create_index_paths(root, copy);
	foreach (cell, copy->pathlist)
		if (!part && !((Path *) lfirst(cell))->param_info)
			part = bitmap_part_of(lfirst(cell));
	return part;
}

static bool
has_subplans(List *clauses)
{
	return contain_subplans((Node *) extract_actual_clauses(clauses, false));
}

/* An index keeps rows from the other clauses, which might fail on them. */
static List *
put_index_clauses_first(RelOptInfo *rel, List *clauses, List *other_clauses)
{
	List *first = NIL;
	ListCell *cell;

	foreach (cell, clauses)
	{
		RestrictInfo *clause = lfirst(cell);

		if (!list_member(other_clauses, clause->clause) &&
			restriction_is_securely_promotable(clause, rel))
			first = lappend(first, clause);
	}
	return list_concat_unique_ptr(first, clauses);
}

static List *
clauses_before_subplans(List *clauses)
{
	List *filter = extract_actual_clauses(clauses, false);
	ListCell *cell;

	foreach (cell, filter)
		if (contain_subplans(lfirst(cell)))
			return list_truncate(filter, foreach_current_index(cell));
	return filter;
}

static Plan *
plan_rows_node(PlannerInfo *root, RelOptInfo *rel, CustomPath *path,
			   List *tlist, List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.scanrelid = rel->relid;
	plan->scan.plan.targetlist = tlist;
	plan->custom_private = path->custom_private;
	plan->methods = &rows_plan_methods;

	/* Only beneath a Bitmap Heap Scan does the planner make the index part. */
	if (children)
	{
		Plan *scan = linitial(children);

		while (!IsA(scan, BitmapHeapScan))
			scan = outerPlan(scan);
		plan->custom_plans = list_make1(outerPlan(scan));
		clauses = put_index_clauses_first(rel, clauses, scan->qual);
	}
	plan->scan.plan.qual = clauses_before_subplans(clauses);
	return &plan->scan.plan;
}

static Plan *
plan_driver(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *tlist,
			List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.plan.targetlist = tlist;
	if (has_subplans(clauses))
		plan->scan.plan.qual = extract_actual_clauses(clauses, false);
	plan->custom_scan_tlist =
		copyObject(((Plan *) linitial(children))->targetlist);
	plan->custom_plans = children;
	plan->custom_private = path->custom_private;
	plan->flags = path->flags;
	plan->methods = &driver_plan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods rows_path_methods = {
	.CustomName = "Random Order Rows",
	.PlanCustomPath = plan_rows_node,
};

static const CustomPathMethods driver_path_methods = {
	.CustomName = "Random Order Driver",
	.PlanCustomPath = plan_driver,
};

static PathTarget *
target_of(PlannerInfo *root, List *columns)
{
	PathTarget *target = create_empty_pathtarget();

	target->exprs = columns;
	return set_pathtarget_cost_width(root, target);
}

/* Its costs are those of one row. */
static CustomPath *
make_custom_path(PlannerInfo *root, RelOptInfo *rel, List *columns,
				 const CustomPathMethods *methods)
{
	CustomPath *path = makeNode(CustomPath);

	path->path.pathtype = T_CustomScan;
	path->path.parent = rel;
	path->path.pathtarget = target_of(root, columns);
	path->path.rows = 1;
	path->path.startup_cost = rel->baserestrictcost.startup;
	path->path.total_cost = path->path.startup_cost + cpu_tuple_cost +
							rel->baserestrictcost.per_tuple;
	path->methods = methods;
	return path;
}

static List *
columns_of_table(PlannerInfo *root, const RelOptInfo *driver, Index table,
				 List *columns)
{
	AppendRelInfo *link;

	if (table == driver->relid)
		return columns;
	link = root->append_rel_array[table];
	columns = columns_of_table(root, driver, link->parent_relid, columns);
	return (List *) adjust_appendrel_attrs(root, (Node *) columns, 1, &link);
}

static Path *
ordinary_scan_of(const RelOptInfo *table, const OrdinaryWork *work)
{
	ListCell *cell;

	foreach (cell, work->driver_scans)
		if (((Path *) lfirst(cell))->parent == table)
			return lfirst(cell);
	return NULL;
}

static Path *
create_rows_path(PlannerInfo *root, RelOptInfo *table, List *columns,
				 const OrdinaryWork *work)
{
	CustomPath *path =
		make_custom_path(root, table, columns, &rows_path_methods);
	Path *ordinary = ordinary_scan_of(table, work);
	Path *part = ordinary ? bitmap_part_of(ordinary) : NULL;
	TableNotes notes;

	memset(&notes, 0, sizeof(notes));
	notes.scan = SCANS_OTHERWISE;
	notes.ordinary_pages = ordinary ? path_pages(ordinary) : 0;
	notes.entries = table->rows;

	if (ordinary && ordinary->pathtype == T_SeqScan)
		notes.scan = SCANS_ALL;
	else if (part && ordinary->pathtype != T_IndexOnlyScan)
		notes.scan = SCANS_ENTRIES;

	/* To list the entries would be all the work of an index-only plan. */
	notes.lists_entries = !part || notes.scan == SCANS_ENTRIES ||
						  work->loop_pages + work->other_pages > 0;
	if (!part)
		part = find_bitmap_part(root, table);
	if (part)
	{
		notes.entries = index_entries(part);
		notes.pass_pages = index_pages(part);
		path->custom_paths =
			list_make1(create_bitmap_heap_path(root, table, part, NULL, 1, 0));
	}
	path->custom_private = list_make1(pack_notes(&notes, sizeof(notes)));
	return &path->path;
}

/* What the tables must give the top node. */
static List *
list_inputs(const RelOptInfo *rel, List *columns)
{
	if (has_subplans(rel->baserestrictinfo))
		columns = list_concat_copy(
			columns, extract_actual_clauses(rel->baserestrictinfo, false));
	return list_union(
		NIL, pull_var_clause((Node *) columns, PVC_RECURSE_PLACEHOLDERS));
}

/* 	SELECT columns FROM driver WHERE filter */
Path *
create_driver_path(PlannerInfo *root, RelOptInfo *rel, List *tables,
				   List *columns, const OrdinaryWork *work,
				   const DriverNotes *notes, List *unique_indexes)
{
	CustomPath *path =
		make_custom_path(root, rel, columns, &driver_path_methods);
	List *inputs = list_inputs(rel, columns);
	List *rows_paths = NIL;
	Path *child;
	ListCell *cell;

	foreach (cell, tables)
	{
		RelOptInfo *table = lfirst(cell);

		CHECK_FOR_INTERRUPTS();
		rows_paths = lappend(
			rows_paths,
			create_rows_path(root, table,
							 columns_of_table(root, rel, table->relid, inputs),
							 work));
	}

	if (list_length(rows_paths) == 1 && linitial(tables) == rel)
		child = linitial(rows_paths);
	else
	{
		child = (Path *) create_plain_append_path(root, rel, rows_paths);
		child->pathtarget = target_of(root, inputs);
	}
	path->flags = CUSTOMPATH_SUPPORT_PROJECTION;
	path->custom_paths = list_make1(child);
	path->custom_private =
		list_make2(pack_notes(notes, sizeof(DriverNotes)), unique_indexes);
	return &path->path;
}
