/*
 * shared_sample_path.c
 *	  Which query levels get a Shared Sample node, and what it is told.
 *
 * The node goes on top of each of the level's paths, at no cost, so that the
 * planner chooses as it would have.  A seeded sample depends on that choice.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/pathnode.h"
#include "optimizer/tlist.h"

#include "one_call/execute/shared_sample.h"
#include "one_call/plan/copied_with.h"
#include "one_call/plan/outer_rows.h"
#include "one_call/plan/shared_sample_path.h"
#include "one_call/recognize/sample_calls.h"
#include "support/paths.h"
#include "support/query_levels.h"
#include "workarounds/pathlist.h"

/* Its parent has the query as it was before conditions were pushed into it. */
static bool
was_correlated(PlannerInfo *root)
{
	PlannerInfo *parent = root->parent_root;

	if (parent == NULL)
		return true;
	if (parent->parse->setOperations != NULL)
		return was_correlated(parent);
	for (int rti = 1; rti < parent->simple_rel_array_size; rti++)
		if (parent->simple_rel_array[rti] &&
			parent->simple_rel_array[rti]->subroot == root)
			return refers_to_outer_row(
				(Node *) parent->simple_rte_array[rti]->subquery, parent);
	return true;
}

/* EXPLAIN can print a window function only from the node that computes it. */
static Node *
without_windows(Node *node, void *unused)
{
	const WindowFunc *call = (WindowFunc *) node;

	if (node == NULL || !IsA(node, WindowFunc))
		return expression_tree_mutator(node, without_windows, NULL);
	return (Node *) makeFuncExpr(call->winfnoid, call->wintype,
								 copyObject(call->args), call->wincollid,
								 call->inputcollid, COERCE_EXPLICIT_CALL);
}

static Plan *
plan_shared_sample(PlannerInfo *root, RelOptInfo *rel, CustomPath *path,
				   List *tlist, List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);
	Plan *child = linitial(children);
	List *kind = list_copy(linitial(path->custom_private));
	List *keys = NIL;
	List *group_labels = NIL;
	List *labels = NIL;
	ListCell *cell;

	if (was_correlated(root))
		linitial_int(kind) |= SHARE_CORRELATED;
	foreach (cell, (List *) lthird(path->custom_private))
		keys = lappend_int(keys, lfirst_node(Param, cell)->paramid);
	foreach (cell, root->parse->groupClause)
		group_labels = list_append_unique_int(
			group_labels,
			(int) lfirst_node(SortGroupClause, cell)->tleSortGroupRef);
	foreach (cell, root->parse->targetList)
		if (lfirst_node(TargetEntry, cell)->ressortgroupref != 0)
			labels = lappend_int(
				labels, (int) lfirst_node(TargetEntry, cell)->ressortgroupref);

	/* LockRows finds columns by the names that only a level's top node gets. */
	apply_tlist_labeling(child->targetlist, root->processed_tlist);

	/* These columns are only described: the child's rows pass through. */
	plan->custom_scan_tlist =
		(List *) without_windows((Node *) child->targetlist, NULL);
	plan->scan.plan.targetlist = copyObject(plan->custom_scan_tlist);
	plan->custom_plans = children;
	plan->custom_exprs = lthird(path->custom_private);
	plan->custom_private = list_make5(kind, lsecond(path->custom_private), keys,
									  group_labels, labels);
	plan->methods = &shared_sample_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {
	.CustomName = "Shared Sample",
	.PlanCustomPath = plan_shared_sample,
};

static Path *
create_shared_sample_path(PlannerInfo *root, Path *child, void *notes)
{
	CustomPath *path = create_path_over(child, &path_methods);

	path->path.parent = fetch_upper_rel(root, UPPERREL_FINAL, NULL);
	path->custom_private = notes;
	return &path->path;
}

/* Partial aggregation lies below the node, and stays parallel. */
static void
add_node(PlannerInfo *root, RelOptInfo *rel, int flags, int sublink,
		 List *references, List *keys)
{
	discard_parallel_paths(rel);
	wrap_paths(root, rel, create_shared_sample_path,
			   list_make3(list_make2_int(flags, sublink), references, keys));
}

/* Only a sublink, a join or a recursion above a query level can repeat it. */
static bool
may_run_again(const PlannerInfo *root)
{
	for (const PlannerInfo *above = root->parent_root; above != NULL;
		 above = above->parent_root)
		if (!is_planning_with_queries(above) &&
			(above->simple_rel_array == NULL || above->hasRecursion ||
			 bms_membership(above->all_baserels) == BMS_MULTIPLE))
			return true;
	return false;
}

static bool
may_be_rechecked(const PlannerInfo *root)
{
	while ((root = root->parent_root) != NULL)
		if (root->parse->rowMarks != NIL || root->parse->resultRelation > 0)
			return true;
	return false;
}

/*
 *	SELECT id, (SELECT reservoir_sample(...) ... WHERE kind = u.kind) FROM u
 *
 * The node is told which sublink this is a copy of, and for which row it runs.
 */
static void
share_sublink(PlannerInfo *root, RelOptInfo *rel)
{
	PlannedSublink *sublink = identify_sublink(root);
	bool calls = level_has_call(root, CALL_MAYBE_UNSEEDED);
	List *references = NIL;
	List *keys = NIL;
	int flags = calls ? tell_outer_rows_apart(root, sublink, &keys) : 0;
	ListCell *cell;

	if (sublink->is_copied)
		flags |= SHARE_COPIED;
	if (flags == 0 && own_calls(root->parse, ANY_CALL) == NIL &&
		!(calls && may_be_rechecked(root)))
		return;

	foreach (cell, sublink->references)
		references = lappend_int(
			references, ((OuterReference *) lfirst(cell))->parameter->paramId);
	add_node(root, rel, flags, sublink->number, references, keys);
}

/* In a copy of a WITH query, or in a condition pushed into its HAVING */
static bool
has_copied_call(const PlannerInfo *root, List *calls)
{
	List *others = list_concat_unique(NIL, calls);
	ListCell *call;
	ListCell *other;

	calls = list_copy(others);
	while ((root = root->parent_root) != NULL)
		others = list_concat(others, calls_in_copied_with(root));
	foreach (call, calls)
		foreach (other, others)
			if (lfirst(call) != lfirst(other) &&
				exprLocation(lfirst(call)) != -1 &&
				exprLocation(lfirst(call)) == exprLocation(lfirst(other)))
				return true;
	return false;
}

/*
 *	SELECT ... FROM buyers JOIN (SELECT kind, reservoir_sample(id, 3)
 *								 FROM products GROUP BY kind) s USING (kind)
 *
 * The join may run s again for each buyer, so s gets a node.  The outermost
 * level runs once, and never needs one.
 */
void
share_samples(PlannerInfo *root, RelOptInfo *final_rel)
{
	List *calls;

	if (root->parent_root == NULL)
		return;

	calls = own_calls(root->parse, ANY_CALL);
	if (is_sublink(root))
	{
		if (calls != NIL || level_has_call(root, kinds_to_share(root->parse)))
			share_sublink(root, final_rel);
	}
	else if (calls != NIL &&
			 has_copied_call(root, own_calls(root->parse, CALL_MAYBE_UNSEEDED)))
		add_node(root, final_rel, SHARE_COPIED, 0, NIL, NIL);
	else if (calls != NIL && may_run_again(root))
		add_node(root, final_rel, 0, 0, NIL, NIL);
}
