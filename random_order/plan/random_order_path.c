/*
 * random_order_path.c
 *	  Answers ORDER BY random() LIMIT n without sorting all the rows.
 *
 *	Random Order
 *	  ->  the attempt: the query's joins and groups, for one row of its driver
 *			->  Random Order Driver
 *	  ->  the ordinary plan, in case the attempt gives up
 *
 * Since giving up is cheap, the path does not compete by estimated cost.  It
 * takes the ordinary path's place, and keeps it as a child.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "utils/plancache.h"

#include "random_order/execute/random_order_node.h"
#include "random_order/plan/attempt_path.h"
#include "random_order/plan/random_order_path.h"
#include "random_order/plan_notes.h"
#include "random_order/recognize/random_sort.h"
#include "random_order/recognize/row_bound.h"
#include "random_order/seeding.h"
#include "support/paths.h"
#include "support/tree_search.h"
#include "workarounds/pathlist.h"

static uint64 plans_made;

uint64
count_random_order_plans(void)
{
	return plans_made;
}

/*
 * The attempt and the ordinary plan scan the same range table entries.  One may
 * prune a partition at the start, while a partitionwise step in the other,
 * which never prunes, must still open it.
 */
void
finish_random_order(PlannedStmt *statement)
{
	if (enable_partitionwise_join || enable_partitionwise_aggregate)
		let_pruned_tables_be_opened(statement);
}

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
	plans_made++;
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

/*
 *	SELECT ... FROM t, (SELECT max(id) FROM u) m
 *
 * A plan that takes this from an index makes the aggregate a parameter in
 * every plan of the subquery, even in an attempt's that has another path.  If
 * the aggregate is not used, the path stays but has none.
 */
static bool
looks_up_min_max(const Path *path)
{
	ListCell *cell;

	foreach (cell, path_inputs(path))
		if (looks_up_min_max(lfirst(cell)))
			return true;
	return IsA(path, MinMaxAggPath) &&
		   ((const MinMaxAggPath *) path)->mmaggregates != NIL;
}

static bool
is_bind_parameter(Node *node, int depth, void *unused)
{
	return IsA(node, Param) && ((Param *) node)->paramkind == PARAM_EXTERN;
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
		   any_node(root->parse->jointree, is_bind_parameter, NULL);
}

/*
 * Returns a path to stand in for sorted, whose first sort key is random() and
 * of whose rows no more are read than the bound's terms add up to; or NULL.
 */
static Path *
create_random_order_path(PlannerInfo *root, Path *sorted,
						 const SortGroupClause *key, List *bound)
{
	double wanted = estimate_bound(root, bound);
	Attempt attempt;
	CustomPath *path;
	OrderNotes notes;

	memset(&notes, 0, sizeof(notes));
	notes.key_column = find_key_column(root, key, sorted->pathtarget);
	if (notes.key_column < 0 || wanted <= 0 || has_foreign_upper_part(sorted) ||
		looks_up_min_max(sorted))
		return NULL;
	attempt = plan_attempt(root, sorted, notes.key_column, wanted);
	if (!attempt.path)
		return NULL;

	notes.descending = is_descending(key);
	notes.like_a_sort = rescans_like_a_sort(root);

	path = create_path_over(sorted, &path_methods);
	path->custom_private = list_make3(pack_notes(&notes, sizeof(notes)), bound,
									  lateral_parameters(root));

	/* With the ordinary costs, the rest of the query is planned as ever too. */
	if (must_follow_seed())
		return &path->path;

	/* The full cost would have the server compile what will seldom run. */
	path->custom_paths = lcons(attempt.path, path->custom_paths);
	if (!competes_with_custom_plans(root))
	{
		path->path.startup_cost *= attempt.fraction;
		path->path.total_cost *= attempt.fraction;
	}
	return &path->path;
}

/*
 *	SELECT ... ORDER BY random() LIMIT 10
 *
 * Columns that the planner has put off until after the sort stay there.
 */
static Path *
wrap_sort(PlannerInfo *root, Path *path, void *unused)
{
	SortGroupClause *key = random_sort_key(root, root->parse->sortClause);
	List *bound = bound_by_limit(root);
	bool projects = IsA(path, ProjectionPath);
	Path *sorted = projects ? castNode(ProjectionPath, path)->subpath : path;
	Path *order =
		bound ? create_random_order_path(root, sorted, key, bound) : NULL;

	if (!order || !projects)
		return order;
	return (Path *) create_projection_path(root, path->parent, order,
										   path->pathtarget);
}

/*
 *	SELECT ... FROM (SELECT row_number() OVER (ORDER BY random()) AS r ...) s
 *	WHERE r <= 10
 *
 * Makes a window like this one, over Random Order instead of the sort.
 */
static Path *
wrap_window(PlannerInfo *root, Path *path, void *unused)
{
	const WindowAggPath *ordinary = (WindowAggPath *) path;
	List *bound =
		IsA(path, WindowAggPath) ? bound_by_row_number(ordinary) : NIL;
	WindowAggPath *window;
	Path *order;

	if (bound == NIL)
		return NULL;
	order = create_random_order_path(
		root, ordinary->subpath,
		random_sort_key(root, ordinary->winclause->orderClause), bound);
	if (!order)
		return NULL;

	window = makeNode(WindowAggPath);
	*window = *ordinary;
	window->subpath = order;
	if (order->total_cost < ordinary->subpath->total_cost)
	{
		double fraction = order->total_cost / ordinary->subpath->total_cost;

		window->path.startup_cost *= fraction;
		window->path.total_cost *= fraction;
	}
	return &window->path;
}

/*
 *	SELECT ... ORDER BY random() LIMIT 10
 *
 * Each path that sorts so gets Random Order on top, and becomes its fallback.
 */
void
offer_random_order(PlannerInfo *root, RelOptInfo *sorted)
{
	wrap_paths(root, sorted,
			   root->parse->hasWindowFuncs ? wrap_window : wrap_sort, NULL);
}
