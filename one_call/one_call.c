/*
 * one_call.c
 *	  The planner hooks that keep one call one sample.
 *
 * PostgreSQL takes every aggregate to be immutable.  So it feels free to copy a
 * subquery that has one, to push conditions into it, and to run it in each
 * worker, at each rescan and in each recheck.  The last two befall
 * reservoir_rows and sample_series as well, volatile though they are.
 *
 * We let it plan so, and have all those runs share one draw: shared_sample.c.
 * This file only rules out the few paths for which that cannot be done.
 *
 * Nothing need be preloaded.  Costing a call asks for its support function,
 * which loads the library before the subquery's paths are final.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "optimizer/restrictinfo.h"
#include "utils/plancache.h"

#include "one_call/call_numbers.h"
#include "one_call/citus_calls.h"
#include "one_call/citus_warning.h"
#include "one_call/copied_with.h"
#include "one_call/correlation.h"
#include "one_call/one_call.h"
#include "one_call/sample_calls.h"
#include "one_call/shared_sample.h"
#include "one_call/shared_sample_path.h"
#include "support/compat.h"

PG_FUNCTION_INFO_V1(reservoir_support);

typedef struct SubplanChoice
{
	PlannerInfo *root;
	const RelOptInfo *rel;
} SubplanChoice;

static planner_hook_type previous_planner;
static set_rel_pathlist_hook_type previous_rel_hook;
static create_upper_paths_hook_type previous_upper_hook;

/* Being called loads the library, which is all that this is for. */
Datum
reservoir_support(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(NULL);
}

static PlannedStmt *
plan_with_numbers(Query *query, const char *text, int options,
				  ParamListInfo parameters MORE_PLANNER_PARAMETERS)
{
	note_planned_in_time();
	if (contains_call((Node *) query, ANY_CALL | CALL_TABLESAMPLE))
	{
		prepare_calls_for_citus(query, parameters);
		materialize_unshareable_with(query);
		number_calls(query);
	}
	return (previous_planner ? previous_planner : standard_planner)(
		query, text, options, parameters MORE_PLANNER_ARGUMENTS);
}

/* As the planner would choose for a partition of average size */
static SubPlan *
cheaper_subplan(const SubplanChoice *choice, SubPlan *plain, SubPlan *hashed)
{
	PlannerInfo *root = choice->root;
	const RelOptInfo *whole = choice->rel;
	int scans = 0;
	double runs;

	if (IS_OTHER_REL(whole))
		whole =
			find_base_rel(root, bms_singleton_member(whole->top_parent_relids));
	for (int rti = 1; rti < root->simple_rel_array_size; rti++)
		scans += root->simple_rel_array[rti] != NULL &&
				 bms_equal(root->simple_rel_array[rti]->top_parent_relids,
						   whole->relids);
	runs = 2 * whole->rows / Max(scans, 1);

	return plain->startup_cost + runs * plain->per_call_cost <
				   hashed->startup_cost + runs * hashed->per_call_cost
			   ? plain
			   : hashed;
}

/*
 * An EXISTS may be planned twice, plain and hashed, and each scan that tests it
 * would choose for itself.  Each plan has a sample of its own.
 */
static bool
choose_one_subplan(Node *node, void *context)
{
	const SubplanChoice *choice = context;

	if (node == NULL)
		return false;
	if (IsA(node, RestrictInfo))
		node = (Node *) ((RestrictInfo *) node)->clause;
	if (IsA(node, AlternativeSubPlan))
	{
		List **plans = &((AlternativeSubPlan *) node)->subplans;
		SubPlan *plain = linitial(*plans);
		PlannerInfo *level =
			list_nth(choice->root->glob->subroots, plain->plan_id - 1);

		if (level_has_call(level, kinds_to_share(level->parse)))
			*plans = list_make1(cheaper_subplan(choice, plain, llast(*plans)));
	}
	return expression_tree_walker(node, choose_one_subplan, context);
}

static void
choose_subplans(PlannerInfo *root, RelOptInfo *rel, const RangeTblEntry *rte)
{
	SubplanChoice choice = {root, rel};
	ListCell *cell;

	if (IS_OTHER_REL(rel) || rte->inh)
	{
		choose_one_subplan(
			(Node *) list_make2(rel->baserestrictinfo, rel->reltarget->exprs),
			&choice);
		if (bms_membership(root->all_baserels) == BMS_SINGLETON ||
			enable_partitionwise_join)
			choose_one_subplan(
				(Node *) list_make2(rel->joininfo, root->processed_tlist),
				&choice);
	}
	else if (rel->joininfo != NIL)
	{
		/* Part of a join's condition may be tested by a scan as well. */
		foreach (cell, rel->baserestrictinfo)
			if (restriction_is_or_clause(lfirst(cell)))
				choose_one_subplan(lfirst(cell), &choice);
	}
}

static bool
draws_for_each_row(Node *node, void *context)
{
	PlannerInfo *root = context;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return (own_calls((Query *) node, CALL_MAYBE_UNSEEDED) != NIL &&
				refers_to_outer_row((Query *) node, NULL)) ||
			   query_tree_walker((Query *) node, draws_for_each_row, root, 0);
	if (IsA(node, SubPlan) &&
		level_has_call(
			list_nth(root->glob->subroots, ((SubPlan *) node)->plan_id - 1),
			CALL_MAYBE_UNSEEDED))
		return true;
	return (IsA(node, FuncExpr) && (call_kind(node) & CALL_MAYBE_UNSEEDED)) ||
		   expression_tree_walker(node, draws_for_each_row, root);
}

static void
rule_out_wrong_paths(PlannerInfo *root, RelOptInfo *rel, Index rti,
					 RangeTblEntry *rte)
{
	if (previous_rel_hook)
		previous_rel_hook(root, rel, rti, rte);

	/* A join would repeat a partial sample, to be merged with itself. */
	if (may_aggregate_before_joins(root) &&
		own_calls(root->parse, ANY_CALL) != NIL)
		aggregate_after_joins(root);

	if (root->hasAlternativeSubPlans)
		choose_subplans(root, rel, rte);

	/* Memoize would give one sample to all outer rows with equal values. */
	if (!bms_is_empty(rel->lateral_relids) &&
		(((rel->subroot == NULL ||
		   level_has_call(rel->subroot, CALL_MAYBE_UNSEEDED)) &&
		  range_table_entry_walker(rte, draws_for_each_row, root, 0)) ||
		 draws_for_each_row((Node *) rel->reltarget->exprs, root)))
		rel->reltarget->has_volatile_expr = VOLATILITY_VOLATILE;

	/* The only path so far runs a UNION ALL once for each min() and max(). */
	if (rte->inh && list_length(root->agginfos) > 1 && rte->subquery != NULL &&
		contains_call((Node *) rte->subquery, kinds_to_share(rte->subquery)))
		fetch_upper_rel(root, UPPERREL_GROUP_AGG, NULL)->pathlist = NIL;

	/* A call is copied to HAVING with its sublinks, which then differ. */
	if (rel->subroot != NULL && subquery_number(rte->subquery) == 0)
	{
		List *calls = list_concat_unique(
			NIL, own_calls(rel->subroot->parse, CALL_UNSEEDED));

		if (list_length(calls) >
				list_length(own_calls(rte->subquery, CALL_MAYBE_UNSEEDED)) &&
			exprLocation(llast(calls)) == -1)
			warn_of_redraw(
				"An aggregate is copied for a condition on its result.");
	}
}

static void
finish_level(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
			 RelOptInfo *rel, void *extra)
{
	if (previous_upper_hook)
		previous_upper_hook(root, stage, input, rel, extra);
	if (stage != UPPERREL_FINAL || IS_DUMMY_REL(rel))
		return;
	warn_if_too_late_for_citus(root);
	warn_of_unshareable_with(root);
	share_samples(root, rel);
}

void
install_one_call(void)
{
	RegisterCustomScanMethods(&shared_sample_methods);
	previous_planner = planner_hook;
	planner_hook = plan_with_numbers;
	previous_rel_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = rule_out_wrong_paths;
	previous_upper_hook = create_upper_paths_hook;
	create_upper_paths_hook = finish_level;

	/* Plans made without these hooks must not be used again. */
	ResetPlanCache();
}
