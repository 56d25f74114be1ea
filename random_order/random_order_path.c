/*
 * random_order_path.c
 *	  The path, cost and plan of Random Order.
 *
 *	Random Order					draws slots, and computes the output
 *	  ->  Append					for a tree: prunes at run time
 *			->  Random Order Rows	for each table: filters
 */
#include "postgres.h"

#include "access/table.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "optimizer/appendinfo.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/spccache.h"

#include "random_order/heap_rows.h"
#include "random_order/random_order_node.h"
#include "random_order/random_order_path.h"
#include "random_order/slot_shuffle.h"
#include "support/compat.h"

/* What the shuffle holds for each probe, on average over its doublings. */
#define BYTES_PER_PROBE 48

static Plan *
plan_heap_rows(PlannerInfo *root, RelOptInfo *rel, CustomPath *path,
			   List *tlist, List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.scanrelid = rel->relid;
	plan->scan.plan.targetlist = tlist;
	plan->scan.plan.qual = extract_actual_clauses(clauses, false);
	plan->methods = &heap_rows_plan_methods;
	return &plan->scan.plan;
}

static Plan *
plan_random_order(PlannerInfo *root, RelOptInfo *rel, CustomPath *path,
				  List *tlist, List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);
	List *bound = list_make1(root->parse->limitCount);

	if (root->parse->limitOffset)
		bound = lappend(bound, root->parse->limitOffset);
	if (!contain_volatile_functions((Node *) bound) &&
		!contain_subplans((Node *) bound))
		plan->custom_exprs = copyObject(bound);

	plan->scan.plan.targetlist = tlist;
	plan->custom_scan_tlist =
		copyObject(((Plan *) linitial(children))->targetlist);
	plan->custom_plans = children;
	plan->methods = &random_order_plan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods heap_rows_path_methods = {
	.CustomName = "Random Order Rows",
	.PlanCustomPath = plan_heap_rows,
};

static const CustomPathMethods random_order_path_methods = {
	.CustomName = "Random Order",
	.PlanCustomPath = plan_random_order,
};

static CustomPath *
make_custom_path(RelOptInfo *rel, PathTarget *target,
				 const CustomPathMethods *methods)
{
	CustomPath *path = makeNode(CustomPath);

	path->path.pathtype = T_CustomScan;
	path->path.parent = rel;
	path->path.pathtarget = target;
	path->methods = methods;
	return path;
}

static PathTarget *
make_column_target(PlannerInfo *root, List *columns)
{
	PathTarget *target = create_empty_pathtarget();
	ListCell *cell;

	foreach (cell, columns)
		add_column_to_pathtarget(target, lfirst(cell), 0);
	return set_pathtarget_cost_width(root, target);
}

static bool
is_heap_rel(PlannerInfo *root, const RelOptInfo *rel)
{
	Relation table =
		table_open(planner_rt_fetch(rel->relid, root)->relid, NoLock);
	bool is_heap = is_local_heap(table);

	table_close(table, NoLock);
	return is_heap;
}

/* Adds a path for each unpruned table under rel; false if one is no heap. */
static bool
add_heap_paths(PlannerInfo *root, RelOptInfo *rel, List *columns, List **paths)
{
	ListCell *cell;

	check_stack_depth();
	if (IS_DUMMY_REL(rel))
		return true;

	if (!planner_rt_fetch(rel->relid, root)->inh)
	{
		*paths = lappend(
			*paths, make_custom_path(rel, make_column_target(root, columns),
									 &heap_rows_path_methods));
		return is_heap_rel(root, rel);
	}

	foreach (cell, root->append_rel_list)
	{
		AppendRelInfo *link = lfirst_node(AppendRelInfo, cell);

		if (link->parent_relid == rel->relid &&
			!add_heap_paths(root, find_base_rel(root, (int) link->child_relid),
							(List *) adjust_appendrel_attrs(
								root, (Node *) columns, 1, &link),
							paths))
			return false;
	}
	return true;
}

/*
 * Charges each table its share of the probes, and of the sequential pass if
 * probing is expected to give up.  Returns whether it is.
 */
static bool
cost_heap_paths(PlannerInfo *root, List *paths, double matches, double wanted)
{
	double blocks = 0;
	double slots;
	double probes;
	double affordable;
	double pages;
	bool gives_up;
	ListCell *cell;

	foreach (cell, paths)
		blocks += ((Path *) lfirst(cell))->parent->pages;
	blocks = Max(blocks, 1);
	slots = blocks * SLOTS_PER_BLOCK;

	probes = slots * wanted / matches;
	affordable = Min(probes_worth_making(blocks, wanted - 1),
					 work_mem * 1024.0 / BYTES_PER_PROBE);
	gives_up = probes > affordable;
	probes = Min(probes, affordable);
	pages = index_pages_fetched(
		probes, (BlockNumber) Min(blocks, MaxBlockNumber), 0, root);

	foreach (cell, paths)
	{
		Path *path = lfirst(cell);
		RelOptInfo *rel = path->parent;
		double visited = probes / slots + gives_up;
		double random_cost;
		double sequential_cost;

		get_tablespace_page_costs(rel->reltablespace, &random_cost,
								  &sequential_cost);
		path->rows = clamp_row_est(rel->rows * visited);
		path->startup_cost = rel->baserestrictcost.startup;
		path->total_cost =
			path->startup_cost +
			rel->pages / blocks *
				(pages * random_cost + probes * cpu_operator_cost) +
			gives_up * sequential_cost * rel->pages +
			visited * rel->tuples *
				(cpu_tuple_cost + rel->baserestrictcost.per_tuple);
	}
	return gives_up;
}

Path *
create_random_order_path(PlannerInfo *root, RelOptInfo *rel,
						 RelOptInfo *final_rel, double wanted)
{
	PathTarget *target = root->upper_targets[UPPERREL_FINAL];
	List *columns = list_union(NIL, pull_var_clause((Node *) target->exprs, 0));
	List *heap_paths = NIL;
	CustomPath *path;
	Path *child;
	Cost cost;
	bool gives_up;

	if (!add_heap_paths(root, rel, columns, &heap_paths) || heap_paths == NIL)
		return NULL;
	gives_up = cost_heap_paths(root, heap_paths, rel->rows, wanted);

	child = linitial(heap_paths);
	if (child->parent != rel)
	{
		child = (Path *) create_append_path(root, rel, heap_paths, NIL, NIL,
											NULL, 0, false, -1);
		child->pathtarget = make_column_target(root, columns);
	}

	/* After a pass come a key for each row and a sort, as in the usual plan. */
	wanted = Min(wanted, rel->rows);
	cost = child->total_cost;
	if (gives_up)
	{
		Path sort;

		cost_sort_of_rows(&sort, root, rel->rows, target->width, wanted);
		cost += cpu_operator_cost * rel->rows + sort.total_cost;
	}
	cost += target->cost.startup +
			wanted * (cpu_tuple_cost + target->cost.per_tuple);

	/* All as start-up cost: it is already that of the rows the Limit takes. */
	path = make_custom_path(final_rel, target, &random_order_path_methods);
	path->path.rows = rel->rows;
	path->path.startup_cost = path->path.total_cost = cost;
	path->custom_paths = list_make1(child);
	return &path->path;
}
