/*
 * random_order.c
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

#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"

#include "random_order/driver.h"
#include "random_order/heap_rows.h"
#include "random_order/join_steps.h"
#include "random_order/random_order.h"
#include "random_order/random_order_node.h"
#include "random_order/random_order_path.h"
#include "random_order/recognition.h"
#include "random_order/row_bound.h"
#include "random_order/seeding.h"
#include "support/settings.h"

static set_join_pathlist_hook_type previous_join_hook;
static create_upper_paths_hook_type previous_upper_hook;

static bool
is_of_interest(const PlannerInfo *root)
{
	return random_order_mode != RANDOM_ORDER_OFF && may_sort_by_random(root);
}

static void
note_join(PlannerInfo *root, RelOptInfo *result, RelOptInfo *outer,
		  RelOptInfo *inner, JoinType type, JoinPathExtraData *extra)
{
	if (previous_join_hook)
		previous_join_hook(root, result, outer, inner, type, extra);
	if (is_of_interest(root))
		record_join_step(root, result, outer, inner, type, extra);
}

/* Columns that the planner has put off until after the sort stay there. */
static Path *
replace_sorted_path(PlannerInfo *root, Path *path, List *bound)
{
	SortGroupClause *key = random_sort_key(root, root->parse->sortClause);
	bool projects = IsA(path, ProjectionPath);
	Path *replacement = create_random_order_path(
		root, projects ? ((ProjectionPath *) path)->subpath : path, key, bound);

	if (!replacement || !projects)
		return replacement;
	return (Path *) create_projection_path(root, path->parent, replacement,
										   path->pathtarget);
}

static Path *
replace_window_path(PlannerInfo *root, Path *path)
{
	WindowAggPath *window = (WindowAggPath *) path;
	List *bound = IsA(path, WindowAggPath) ? bound_by_row_number(window) : NIL;
	Path *sorted;

	if (bound == NIL)
		return NULL;
	sorted = create_random_order_path(
		root, window->subpath,
		random_sort_key(root, window->winclause->orderClause), bound);
	if (!sorted)
		return NULL;

	if (sorted->total_cost < window->subpath->total_cost)
	{
		double share = sorted->total_cost / window->subpath->total_cost;

		path->startup_cost *= share;
		path->total_cost *= share;
	}
	window->subpath = sorted;
	return path;
}

static Path *
replace_path(PlannerInfo *root, Path *path)
{
	List *bound;

	if (root->parse->hasWindowFuncs)
		return replace_window_path(root, path);
	bound = bound_by_limit(root);
	return bound ? replace_sorted_path(root, path, bound) : NULL;
}

static void
offer_random_order(PlannerInfo *root, UpperRelationKind stage,
				   RelOptInfo *input, RelOptInfo *output, void *extra)
{
	ListCell *cell;

	if (previous_upper_hook)
		previous_upper_hook(root, stage, input, output, extra);
	if (stage != (root->parse->hasWindowFuncs ? UPPERREL_WINDOW
											  : UPPERREL_ORDERED) ||
		!is_of_interest(root))
		return;

	/* Each in its place, so that the planner still picks as it would have. */
	foreach (cell, output->pathlist)
	{
		Path *replacement = replace_path(root, lfirst(cell));

		if (replacement)
			lfirst(cell) = replacement;
	}
}

void
install_random_order(void)
{
	RegisterCustomScanMethods(&random_order_plan_methods);
	RegisterCustomScanMethods(&driver_plan_methods);
	RegisterCustomScanMethods(&heap_rows_plan_methods);
	watch_for_seeding();

	previous_join_hook = set_join_pathlist_hook;
	set_join_pathlist_hook = note_join;
	previous_upper_hook = create_upper_paths_hook;
	create_upper_paths_hook = offer_random_order;
}
