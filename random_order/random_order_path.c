/*
 * random_order_path.c
 *	  The path, cost and plan of Random Order.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/restrictinfo.h"
#include "utils/plancache.h"

#include "random_order/attempt_path.h"
#include "random_order/path_pages.h"
#include "random_order/plan_notes.h"
#include "random_order/random_order_node.h"
#include "random_order/random_order_path.h"
#include "random_order/recognition.h"
#include "random_order/row_bound.h"
#include "random_order/seeding.h"

static Plan *
plan_random_order(PlannerInfo *root, RelOptInfo *rel, CustomPath *path,
				  List *tlist, List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);
	Plan *ordinary = llast(children);
	List *bound = copyObject(lsecond(path->custom_private));

	if (ExecSupportsBackwardScan(ordinary))
		plan->flags = CUSTOMPATH_SUPPORT_BACKWARD_SCAN;
	plan->scan.plan.targetlist = tlist;
	plan->custom_scan_tlist = copyObject(ordinary->targetlist);
	plan->custom_plans = children;

	/*
	 * The server makes any of custom_exprs that is also a column refer to the
	 * current row, so they only tell it which parameters the node depends on.
	 */
	fix_opfuncids((Node *) bound);
	plan->custom_private = list_make2(linitial(path->custom_private), bound);
	plan->custom_exprs =
		list_concat(copyObject(bound), lthird(path->custom_private));
	plan->methods = &random_order_plan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {
	.CustomName = "Random Order",
	.PlanCustomPath = plan_random_order,
};

/* An extension that joins or groups in its own way may give other rows. */
static bool
has_foreign_upper_part(const Path *path)
{
	ListCell *cell;

	if (IS_SIMPLE_REL(path->parent) && path_inputs(path) == NIL)
		return false;
	if (path->pathtype == T_SubqueryScan)
		return false;
	if (path->pathtype == T_CustomScan || path->pathtype == T_ForeignScan)
		return !IS_SIMPLE_REL(path->parent);

	foreach (cell, path_inputs(path))
		if (has_foreign_upper_part(lfirst(cell)))
			return true;
	return false;
}

static bool
has_unbound_parameter(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, Param))
		return ((Param *) node)->paramkind == PARAM_EXTERN;
	return expression_tree_walker(node, has_unbound_parameter, context);
}

/*
 * The plan cache compares a generic plan's cost with those of custom plans.  A
 * discount must not win it for a generic plan whose fallback is far worse.
 */
static bool
competes_with_custom_plans(const PlannerInfo *root)
{
	return plan_cache_mode == PLAN_CACHE_MODE_AUTO &&
		   !root->glob->boundParams &&
		   has_unbound_parameter((Node *) root->parse->jointree, NULL);
}

Path *
create_random_order_path(PlannerInfo *root, Path *sorted,
						 const SortGroupClause *key, List *bound)
{
	double wanted = estimate_bound(root, bound);
	Attempt attempt;
	CustomPath *path;
	OrderNotes notes;

	memset(&notes, 0, sizeof(notes));
	notes.key_column = find_key_column(root, key, sorted->pathtarget);
	if (notes.key_column < 0 || wanted <= 0 || has_foreign_upper_part(sorted))
		return NULL;
	attempt = plan_attempt(root, sorted, notes.key_column, wanted);
	if (!attempt.path)
		return NULL;

	notes.descending = is_descending(key);
	notes.like_a_sort = rescans_like_a_sort(root);

	path = makeNode(CustomPath);
	path->path = *sorted;
	NodeSetTag(path, T_CustomPath);
	path->path.pathtype = T_CustomScan;
	path->path.parallel_aware = path->path.parallel_safe = false;
	path->path.parallel_workers = 0;
	path->methods = &path_methods;
	path->custom_paths = list_make1(sorted);
	path->custom_private = list_make3(pack_notes(&notes, sizeof(notes)), bound,
									  lateral_parameters(root));

	/* With the ordinary costs, the rest of the query is planned as ever too. */
	if (must_follow_seed())
		return &path->path;

	/* The full cost would have the server compile what will seldom run. */
	path->custom_paths = lcons(attempt.path, path->custom_paths);
	if (!competes_with_custom_plans(root))
	{
		path->path.startup_cost *= attempt.share;
		path->path.total_cost *= attempt.share;
	}
	return &path->path;
}
