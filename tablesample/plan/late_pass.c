/*
 * late_pass.c
 *	  A sample in one pass, for a clause that is found during planning.
 *
 * A stored clause may be what loads the library, and one in an SQL function
 * appears only when the planner inlines that.  By then the planner knows the
 * table by its columns, so it cannot become a reference to a WITH query, as in
 * one_pass.c.  The same WITH query is planned all the same, and the table gets
 * a single path:
 *
 *		Custom Scan (One Pass)		the table's conditions and policies
 *		  ->  CTE Scan				the rows drawn, kept for every rescan
 *
 * The upper node only presents the columns as the table's.  An Append could do
 * that too, but TimescaleDB would take its child for a chunk.
 */
#include "postgres.h"

#include "catalog/pg_proc_d.h"
#include "executor/executor.h"
#include "nodes/extensible.h"
#include "nodes/makefuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/subselect.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"

#include "support/compat.h"
#include "support/timescaledb.h"
#include "tablesample/execute/one_pass_node.h"
#include "tablesample/plan/late_pass.h"
#include "tablesample/plan/one_pass.h"
#include "tablesample/recognize/column_uses.h"
#include "tablesample/recognize/one_pass_limits.h"
#include "workarounds/pathlist.h"

/* The path's private list says what its child's columns stand for. */
static Plan *
create_scan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *tlist,
			List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.plan.targetlist = tlist;
	plan->scan.plan.qual = extract_actual_clauses(clauses, false);
	plan->flags = path->flags;
	plan->custom_plans = children;
	plan->custom_scan_tlist = add_to_flat_tlist(NIL, path->custom_private);
	plan->methods = &one_pass_plan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {.CustomName = "One Pass",
											   .PlanCustomPath = create_scan};

/* One Var for each column that the table's scan returns or tests. */
static List *
needed_columns(RelOptInfo *rel)
{
	List *uses =
		list_concat(extract_actual_clauses(rel->baserestrictinfo, false),
					rel->reltarget->exprs);
	List *columns = NIL;
	ListCell *cell;

	foreach (cell, pull_var_clause((Node *) uses, PVC_RECURSE_PLACEHOLDERS))
		if (lfirst_node(Var, cell)->varno == (int) rel->relid)
			columns = list_append_unique(columns, lfirst(cell));
	return columns;
}

/* The query's other WITH queries have been planned already. */
static SubPlan *
plan_with_query(PlannerInfo *root, CommonTableExpr *cte)
{
	List *others = root->parse->cteList;
	List *their_plans = root->cte_plan_ids;

	/* Or the planner would assume that workers may call random(). */
	if (root->glob->maxParallelHazard == PROPARALLEL_SAFE)
		root->glob->maxParallelHazard = PROPARALLEL_RESTRICTED;

	root->parse->cteList = list_make1(cte);
	root->cte_plan_ids = NIL;
	SS_process_ctes(root);
	root->parse->cteList = list_concat(root->parse->cteList, others);
	root->cte_plan_ids = list_concat(root->cte_plan_ids, their_plans);
	return llast(root->init_plans);
}

static SubPlan *
init_plan_that_sets(PlannerInfo *root, int parameter)
{
	ListCell *cell;

	for (; root; root = root->parent_root)
		foreach (cell, root->init_plans)
			if (list_member_int(lfirst_node(SubPlan, cell)->setParam,
								parameter))
				return lfirst(cell);
	return NULL;
}

/* Does a finalized plan depend, even by way of a subquery, on an outer row? */
static bool
plan_is_correlated(PlannerInfo *root, const SubPlan *subplan)
{
	Plan *plan = planner_subplan_get_plan(root, subplan);
	int parameter = -1;

	while ((parameter = bms_next_member(plan->extParam, parameter)) >= 0)
	{
		SubPlan *source = init_plan_that_sets(root, parameter);

		if (!source || plan_is_correlated(root, source))
			return true;
	}
	return false;
}

/*
 * Outer columns in the size have become parameters, and a change in one would
 * draw again.  The planner lists each plan's parameters only at the end, but
 * doing so twice does no harm.
 */
static bool
would_draw_again(PlannerInfo *root, const SubPlan *pass)
{
	ListCell *plan;
	ListCell *subroot;

	forboth (plan, root->glob->subplans, subroot, root->glob->subroots)
		SS_finalize_plan(lfirst(subroot), lfirst(plan));
	return plan_is_correlated(root, pass);
}

/* Plans the pass, and returns a relation of its columns that nothing joins. */
static RelOptInfo *
add_drawn_rel(PlannerInfo *root, RelOptInfo *rel, List *columns,
			  const char *obstacle)
{
	Query *query = root->parse;
	RangeTblEntry table = *planner_rt_fetch(rel->relid, root);
	RangeTblEntry *reference;
	SubPlan *pass;
	RelOptInfo *drawn;
	int names_tried = 0;
	ListCell *cell;

	if (!bms_is_empty(pull_varnos(root, (Node *) table.tablesample)))
		refuse_dependent_size(&table, obstacle);

	forget_expansion(&table);
	pass = plan_with_query(
		root,
		make_one_pass(query, &table, columns,
					  name_one_pass(query->cteList, &names_tried), &reference));
	if (would_draw_again(root, pass))
		refuse_dependent_size(&table, obstacle);

	expand_planner_arrays(root, 1);
	query->rtable = lappend(query->rtable, reference);
	root->simple_rte_array[list_length(query->rtable)] = reference;
	drawn = build_simple_rel(root, list_length(query->rtable), NULL);

	foreach (cell, columns)
	{
		Var *column = lfirst(cell);

		add_column_to_pathtarget(
			drawn->reltarget,
			(Expr *) makeVar((int) drawn->relid,
							 foreach_current_index(cell) + 1, column->vartype,
							 column->vartypmod, column->varcollid, 0),
			0);
	}
	set_cte_size_estimates(root, drawn,
						   planner_subplan_get_plan(root, pass)->plan_rows);
	return drawn;
}

/* Is this column of the table needed only for the plan's own output? */
static bool
is_only_output(RelOptInfo *rel, const Var *column)
{
	return bms_equal(rel->attr_needed[column->varattno - rel->min_attr],
					 bms_make_singleton(0));
}

/*
 * The table's row mark has added its address to the output, which is of no use
 * now, and which a columnar table would refuse to give.
 */
static void
drop_row_address(PlannerInfo *root, RelOptInfo *rel)
{
	ListCell *cell;

	foreach (cell, root->processed_tlist)
	{
		TargetEntry *entry = lfirst(cell);
		Var *column = (Var *) entry->expr;
		Bitmapset *used = NULL;

		if (!entry->resjunk || !entry->resname || !IsA(column, Var) ||
			column->varno != (int) rel->relid || !is_only_output(rel, column))
			continue;

		/* RETURNING may rely on the same entry. */
		entry->expr = (Expr *) makeNullConst(INT4OID, -1, InvalidOid);
		pull_varattnos((Node *) list_make2(root->processed_tlist,
										   root->parse->returningList),
					   rel->relid, &used);
		if (bms_is_member(ATTRIBUTE_KEY(column->varattno), used))
			entry->expr = (Expr *) column;
		else
			rel->reltarget->exprs = list_delete(rel->reltarget->exprs, column);
	}
}

/*
 * UPDATE t ... FROM sample
 *
 * A row that was updated meanwhile is rechecked with the same row of the
 * sample as before.  The table's mark would find that by its address; a WITH
 * query's carries a copy of it to the top of the plan.  Returns that copy.
 */
static Var *
move_row_mark(PlannerInfo *root, RelOptInfo *rel, RelOptInfo *drawn)
{
	PlanRowMark *mark = get_plan_rowmark(root->rowMarks, rel->relid);
	Var *row = makeWholeRowVar(planner_rt_fetch(drawn->relid, root),
							   (int) drawn->relid, 0, false);
	ListCell *cell;

	mark->rti = mark->prti = drawn->relid;
	mark->rowmarkId = ++root->glob->lastRowMarkId;
	mark->markType = ROW_MARK_COPY;
	mark->allMarkTypes = 1 << ROW_MARK_COPY;
	mark->isParent = false;
	foreach (cell, root->rowMarks)
		if (lfirst_node(PlanRowMark, cell)->prti == rel->relid)
			root->rowMarks = foreach_delete_current(root->rowMarks, cell);

	root->processed_tlist = lappend(
		root->processed_tlist,
		makeTargetEntry((Expr *) row, list_length(root->processed_tlist) + 1,
						psprintf("wholerow%u", mark->rowmarkId), true));
	drawn->attr_needed[0 - drawn->min_attr] = bms_make_singleton(0);
	add_column_to_pathtarget(drawn->reltarget, (Expr *) row, 0);
	add_column_to_pathtarget(rel->reltarget, (Expr *) row, 0);
	return row;
}

static Path *
create_pass_path(PlannerInfo *root, RelOptInfo *rel, Path *drawn, List *columns)
{
	CustomPath *custom = makeNode(CustomPath);
	Path *path = &custom->path;

	path->pathtype = T_CustomScan;
	path->parent = rel;
	path->pathtarget = rel->reltarget;
	path->param_info =
		get_baserel_parampathinfo(root, rel, rel->lateral_relids);
	path->rows = path->param_info ? path->param_info->ppi_rows : rel->rows;
	path->startup_cost = drawn->startup_cost + rel->baserestrictcost.startup;
	path->total_cost = drawn->total_cost + rel->baserestrictcost.startup +
					   drawn->rows * rel->baserestrictcost.per_tuple;

	custom->flags =
		CUSTOMPATH_SUPPORT_BACKWARD_SCAN | CUSTOMPATH_SUPPORT_PROJECTION;
	custom->custom_paths = list_make1(drawn);
	custom->custom_private = columns;
	custom->methods = &path_methods;
	return path;
}

/* 	SELECT ... FROM view_that_samples_a_foreign_table */
void
plan_late_pass(PlannerInfo *root, RelOptInfo *rel, const char *obstacle)
{
	bool marked = get_plan_rowmark(root->rowMarks, rel->relid) != NULL;
	List *columns;
	RelOptInfo *drawn;

	check_one_pass(root->parse, rel->relid, root->glob->boundParams, false,
				   obstacle);
	if (marked)
		drop_row_address(root, rel);
	columns = needed_columns(rel);
	drawn = add_drawn_rel(root, rel, columns, obstacle);
	if (marked)
		columns = lappend(columns, move_row_mark(root, rel, drawn));
	add_path(drawn, create_with_query_path(root, drawn));

	/* Nothing may be built from the partitions' own paths any more. */
	rel->part_scheme = NULL;
	rel->consider_partitionwise_join = false;
	discard_paths(rel);

	rel->tuples = drawn->rows;
	set_baserel_size_estimates(root, rel);
	add_path(rel,
			 create_pass_path(root, rel, linitial(drawn->pathlist), columns));
}
