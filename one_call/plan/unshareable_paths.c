/*
 * unshareable_paths.c
 *	  The few paths on which the runs of a call could not share one draw.
 *
 * PostgreSQL takes every aggregate to be immutable.  So it feels free to copy a
 * subquery that has one, to push conditions into it, and to run it in each
 * worker, at each rescan and in each recheck.  The last two befall
 * reservoir_rows and sample_series as well, volatile though they are.
 *
 * We let it plan so, and have all those runs share one draw: shared_sample.c.
 * Here the planner is kept from the four kinds of plan that this cannot mend.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"

#include "one_call/redraw_warning.h"
#include "one_call/plan/unshareable_paths.h"
#include "one_call/recognize/sample_calls.h"
#include "support/compat.h"
#include "support/query_levels.h"
#include "support/tree_search.h"
#include "workarounds/node_numbers.h"
#include "workarounds/pathlist.h"

/* As the planner would choose for a partition of average size */
static SubPlan *
cheaper_subplan(PlannerInfo *root, const RelOptInfo *rel, SubPlan *plain,
				SubPlan *hashed)
{
	const RelOptInfo *whole = rel;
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

/* The expressions of a relation that the plan may have in several scans */
static List *
expressions_of_several_scans(PlannerInfo *root, RelOptInfo *rel,
							 const RangeTblEntry *rte)
{
	List *expressions = NIL;
	ListCell *cell;

	if (IS_OTHER_REL(rel) || rte->inh)
	{
		expressions = list_make2(rel->baserestrictinfo, rel->reltarget->exprs);
		if (bms_membership(root->all_baserels) == BMS_SINGLETON ||
			enable_partitionwise_join)
			expressions = lappend(
				expressions, list_make2(rel->joininfo, root->processed_tlist));
	}
	else if (rel->joininfo != NIL)
	{
		/* Part of a join's condition may be tested by a scan as well. */
		foreach (cell, rel->baserestrictinfo)
			if (restriction_is_or_clause(lfirst(cell)))
				expressions = lappend(expressions, lfirst(cell));
	}
	return expressions;
}

/*
 *	SELECT ... FROM partitioned WHERE a OR EXISTS (SELECT ... that draws)
 *
 * An EXISTS may be planned twice, plain and hashed, and each scan that tests it
 * would choose for itself.  Each plan has a sample of its own.
 */
static void
rule_out_two_subplans(PlannerInfo *root, RelOptInfo *rel,
					  const RangeTblEntry *rte)
{
	ListCell *cell;

	if (!root->hasAlternativeSubPlans)
		return;
	foreach (cell, nodes_of_type(expressions_of_several_scans(root, rel, rte),
								 T_AlternativeSubPlan))
	{
		List **plans = &lfirst_node(AlternativeSubPlan, cell)->subplans;
		SubPlan *plain = linitial(*plans);
		PlannerInfo *level = level_of_subplan(root, plain);

		if (level_has_call(level, kinds_to_share(level->parse)))
			*plans =
				list_make1(cheaper_subplan(root, rel, plain, llast(*plans)));
	}
}

static bool
draws_for_each_row(Node *node, int depth, void *root)
{
	if (IsA(node, Query))
		return own_calls((Query *) node, CALL_MAYBE_UNSEEDED) != NIL &&
			   refers_to_outer_row(node, NULL);
	if (IsA(node, SubPlan))
		return level_has_call(level_of_subplan(root, (SubPlan *) node),
							  CALL_MAYBE_UNSEEDED);
	return IsA(node, FuncExpr) && (call_kind(node) & CALL_MAYBE_UNSEEDED);
}

/*
 *	SELECT ... FROM u, LATERAL (SELECT reservoir_sample(...) ... u.kind) s
 *
 * Memoize would give one sample to all outer rows with equal values.
 */
static void
rule_out_memoize(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *rte)
{
	Query alone;

	if (bms_is_empty(rel->lateral_relids))
		return;
	alone = (Query){.type = T_Query, .rtable = list_make1(rte)};
	if (((rel->subroot == NULL ||
		  level_has_call(rel->subroot, CALL_MAYBE_UNSEEDED)) &&
		 any_node(&alone, draws_for_each_row, root)) ||
		any_node(rel->reltarget->exprs, draws_for_each_row, root))
		rel->reltarget->has_volatile_expr = VOLATILITY_VOLATILE;
}

/*
 *	SELECT k, reservoir_sample(...) FROM a JOIN b USING (x) GROUP BY k
 *
 * A join would repeat a partial sample, to be merged with itself.
 */
static void
rule_out_eager_aggregation(PlannerInfo *root)
{
	if (may_aggregate_before_joins(root) &&
		own_calls(root->parse, ANY_CALL) != NIL)
		aggregate_after_joins(root);
}

/*
 *	SELECT min(x), max(x) FROM (... that draws UNION ALL ...) s
 *
 * The only grouped path so far runs the UNION ALL once for each aggregate.
 */
static void
rule_out_min_max_scans(PlannerInfo *root, const RangeTblEntry *rte)
{
	if (rte->inh && list_length(root->agginfos) > 1 && rte->subquery != NULL &&
		contains_call((Node *) rte->subquery, kinds_to_share(rte->subquery)))
		discard_paths(fetch_upper_rel(root, UPPERREL_GROUP_AGG, NULL));
}

/* Without numbers: a call is copied to HAVING with sublinks that then differ.
 */
static void
warn_of_copy_in_having(const RelOptInfo *rel, const RangeTblEntry *rte)
{
	List *calls;

	if (rel->subroot == NULL || subquery_number(rte->subquery) != 0)
		return;
	calls =
		list_concat_unique(NIL, own_calls(rel->subroot->parse, CALL_UNSEEDED));
	if (list_length(calls) >
			list_length(own_calls(rte->subquery, CALL_MAYBE_UNSEEDED)) &&
		exprLocation(llast(calls)) == -1)
		warn_of_redraw("An aggregate is copied for a condition on its result.");
}

void
rule_out_unshareable_paths(PlannerInfo *root, RelOptInfo *rel,
						   RangeTblEntry *rte)
{
	rule_out_eager_aggregation(root);
	rule_out_two_subplans(root, rel, rte);
	rule_out_memoize(root, rel, rte);
	rule_out_min_max_scans(root, rte);
	warn_of_copy_in_having(rel, rte);
}
