/*
 * join_route.c
 *	  An order of joins that starts from the driver, and suits a single row.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"

#include "costs/constants.h"
#include "random_order/plan/join_route.h"
#include "costs/path_pages.h"
#include "support/compat.h"
#include "support/paths.h"

typedef struct RouteSearch
{
	PlannerInfo *root;
	bool to_many;
	Relids first;
	List *dead_ends;
} RouteSearch;

static bool
evaluates_subplans(const Path *path)
{
	List *clauses = path->parent->baserestrictinfo;
	ListCell *cell;

	if (IsA(path, NestPath) || IsA(path, MergePath) || IsA(path, HashPath))
		clauses = ((const JoinPath *) path)->joinrestrictinfo;
	else if (path->param_info)
		clauses = list_concat_copy(clauses, path->param_info->ppi_clauses);
	if (contain_subplans((Node *) extract_actual_clauses(clauses, false)) ||
		contain_subplans((Node *) path->pathtarget->exprs))
		return true;

	foreach (cell, path_inputs(path))
		if (evaluates_subplans(lfirst(cell)))
			return true;
	return false;
}

/* May a second plan be made of this path, and be run for row after row? */
static bool
can_plan_again(const PlannerInfo *root, const Path *path)
{
	const RelOptInfo *rel = path->parent;
	ListCell *cell;

	switch (path->pathtype)
	{
		case T_CustomScan:
		case T_ForeignScan:
		case T_Gather:
		case T_GatherMerge:
		case T_LockRows:
		case T_RecursiveUnion:
		case T_SampleScan:
		case T_SetOp:
		case T_WorkTableScan:
			return false;
		case T_Result:
			if (IsA(path, MinMaxAggPath))
				return false;
			break;
		case T_Agg:
			if (IsA(path, GroupingSetsPath))
				return false;
			break;
		case T_SubqueryScan:
			/* Finishing a subquery's plan changes these in place. */
			root = rel->subroot;
			if (!root || root->append_rel_list || root->init_plans ||
				root->hasAlternativeSubPlans)
				return false;
			break;
		case T_Append:
		case T_MergeAppend:
			/* Tables that take turns could use a stale hashed subplan. */
			if (root->parent_root && evaluates_subplans(path))
				return false;
			break;
		default:
			break;
	}

	foreach (cell, path_inputs(path))
		if (!can_plan_again(root, lfirst(cell)))
			return false;
	return true;
}

static JoinLeg
price_leg(PlannerInfo *root, JoinStep *step, Path *inner, bool to_one)
{
	JoinLeg leg = {.step = step, .inner = inner, .to_one = to_one};
	QualCost filter;

	cost_qual_eval(&filter, step->extra.restrictlist, root);
	leg.rows = step->result->rows / Max(step->outer->rows, 1);
	leg.startup_cost = filter.startup;
	if (inner->param_info)
	{
		double fraction_read = to_one ? 1 / Max(inner->rows, 1) : 1;

		leg.pages = path_pages(inner);
		if (leg.pages > LOOKUP_PAGES && inner->pathtype != T_SubqueryScan)
			leg.pages =
				LOOKUP_PAGES + (leg.pages - LOOKUP_PAGES) * fraction_read;
		if (step->type == JOIN_SEMI)
			leg.miss_pages = pages_to_find_none(inner);
		else if (step->type == JOIN_ANTI)
			leg.pages = Max(leg.pages, pages_to_find_none(inner));
		leg.startup_cost += inner->parent->baserestrictcost.startup;
		leg.cost =
			(inner->total_cost - inner->parent->baserestrictcost.startup) *
			fraction_read;
	}
	else
	{
		leg.startup_cost += inner->total_cost;
		leg.cost = inner->rows * (cpu_operator_cost + filter.per_tuple);
	}
	return leg;
}

/* The cheapest for a few outer rows. */
static JoinLeg *
choose_leg(PlannerInfo *root, JoinStep *step, bool to_one)
{
	JoinLeg *best = NULL;
	ListCell *cell;

	foreach (cell, step->inner->pathlist)
	{
		Path *inner = lfirst(cell);
		JoinLeg leg;

		if (!bms_is_subset(PATH_REQ_OUTER(inner), step->outer->relids) ||
			!can_plan_again(root, inner))
			continue;
		leg = price_leg(root, step, inner, to_one);
		if (!best)
			best = palloc(sizeof(JoinLeg));
		else if (leg.startup_cost + leg.cost >= best->startup_cost + best->cost)
			continue;
		*best = leg;
	}
	return best;
}

/* Joins that drop rows come first, the cheaper before the dearer. */
static int
compare_legs(const ListCell *one, const ListCell *other)
{
	const JoinLeg *a = lfirst(one);
	const JoinLeg *b = lfirst(other);
	double a_rank = (a->startup_cost + a->cost + 1) / Max(1 - a->rows, 0.01);
	double b_rank = (b->startup_cost + b->cost + 1) / Max(1 - b->rows, 0.01);

	if (a->to_one != b->to_one)
		return a->to_one ? -1 : 1;
	return (a_rank > b_rank) - (a_rank < b_rank);
}

static List *
legs_from(const RouteSearch *search, const RelOptInfo *rel)
{
	bool to_many = search->to_many && bms_is_subset(search->first, rel->relids);
	List *legs = NIL;
	ListCell *cell;

	foreach (cell, join_steps_from(search->root, rel))
	{
		JoinStep *step = lfirst(cell);
		JoinLeg *leg;
		bool to_one;

		if (!bms_is_empty(step->result->lateral_relids) ||
			list_member_ptr(search->dead_ends, step->result))
			continue;
		to_one = is_to_one(search->root, step);
		leg = to_one || to_many ? choose_leg(search->root, step, to_one) : NULL;
		if (leg)
			legs = lappend(legs, leg);
	}
	list_sort(legs, compare_legs);
	return legs;
}

static bool
go_on_from(RouteSearch *search, RelOptInfo *rel, List **route)
{
	ListCell *cell;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (bms_is_subset(search->root->all_baserels, rel->relids))
		return true;
	if (list_member_ptr(search->dead_ends, rel))
		return false;

	foreach (cell, legs_from(search, rel))
	{
		JoinLeg *leg = lfirst(cell);

		if (go_on_from(search, leg->step->result, route))
		{
			*route = lcons(leg, *route);
			return true;
		}
	}
	search->dead_ends = lappend(search->dead_ends, rel);
	return false;
}

/* 	SELECT ... FROM driver JOIN a ON ... LEFT JOIN b ON ... WHERE EXISTS (...)
 */
bool
find_join_route(PlannerInfo *root, RelOptInfo *driver, bool to_many,
				Relids first, List **legs)
{
	RouteSearch search = {root, to_many, first, NIL};

	*legs = NIL;
	return go_on_from(&search, driver, legs);
}

Path *
create_route_path(PlannerInfo *root, Path *driver, List *legs)
{
	Path *path = driver;
	ListCell *cell;

	foreach (cell, legs)
	{
		JoinLeg *leg = lfirst(cell);
		JoinStep *step = leg->step;
		JoinCostWorkspace no_costs = {0};
		Path *outer = path;
		Path *inner = leg->inner;

		if (!inner->param_info)
			inner = (Path *) materialize_path(step->inner, inner);
		path = (Path *) create_nestloop_path(
			root, step->result, step->type, &no_costs, &step->extra, outer,
			inner, step->extra.restrictlist, NIL, NULL);
		path->pathtarget = step->target;
		path->rows = clamp_row_est(outer->rows * leg->rows);
		path->startup_cost = outer->startup_cost + leg->startup_cost;
		path->total_cost =
			outer->total_cost + leg->startup_cost + outer->rows * leg->cost;
	}
	return path;
}
