/*
 * aggregate_planner.c
 *	  Keeps the planner from drawing one call of an aggregate more than once.
 *
 * PostgreSQL takes every aggregate to be immutable.  So it feels free to run a
 * subquery that has one in each parallel worker and again at each rescan, and
 * to cache its results where the outer row asks for new ones.  The last two
 * befall reservoir_rows and sample_series as well, volatile though they are.
 *
 * We keep such a subquery in the leader, under a Materialize node, which runs
 * it again only when a parameter changes.  Partial aggregation is below that,
 * and stays parallel.
 *
 * Nothing need be preloaded for this: costing a call asks for its support
 * function, which loads the library before the subquery's paths are final.
 * That is too late only for that one statement's fences: see call_fences.c and
 * missed_fences.c.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "utils/plancache.h"

#include "functions/aggregate_planner.h"
#include "functions/call_fences.h"
#include "functions/missed_fences.h"
#include "functions/recheck_fences.h"
#include "functions/sample_calls.h"
#include "support/compat.h"

PG_FUNCTION_INFO_V1(reservoir_support);

/* Subplans count from 1, so this member of rewindPlanIDs can mark a plan. */
#define KEEPS_SAMPLES 0

static planner_hook_type previous_planner;
static set_rel_pathlist_hook_type previous_rel_hook;
static create_upper_paths_hook_type previous_upper_hook;
static ExecutorStart_hook_type previous_start;

/* Being planned now; none, for the statement that loads the library */
static int fenced_statements = 0;

/* Being called loads the library, which is all that this is for. */
Datum
reservoir_support(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(NULL);
}

static PlannedStmt *
plan_with_fences(Query *query, const char *text, int options,
				 ParamListInfo parameters MORE_PLANNER_PARAMETERS)
{
	planner_hook_type plan =
		previous_planner ? previous_planner : standard_planner;
	PlannedStmt *volatile result = NULL;

	if (contains_call((Node *) query, CALL_MAYBE_UNSEEDED))
	{
		fence_calls(query);
		fence_rechecks(query);
	}
	fenced_statements++;
	PG_TRY();
	{
		result = plan(query, text, options, parameters MORE_PLANNER_ARGUMENTS);
	}
	PG_FINALLY();
	{
		fenced_statements--;
	}
	PG_END_TRY();
	return result;
}

/* Is one query level the other, or within it? */
static bool
is_within(const PlannerInfo *level, const PlannerInfo *outer)
{
	while (level != NULL && level != outer)
		level = level->parent_root;
	return level != NULL;
}

/* Once planned, a sublink's query and those within it are listed apart. */
static bool
has_subplan_that_draws(Node *node, void *context)
{
	List *levels = ((PlannerInfo *) context)->glob->subroots;
	ListCell *cell;

	if (node == NULL || IsA(node, Query))
		return false;
	if (IsA(node, SubPlan))
		foreach (cell, levels)
		{
			PlannerInfo *level = lfirst(cell);

			if (is_within(level,
						  list_nth(levels, ((SubPlan *) node)->plan_id - 1)) &&
				contains_call((Node *) level->parse, CALL_MAYBE_UNSEEDED))
				return true;
		}
	return expression_tree_walker(node, has_subplan_that_draws, context);
}

/*
 * An EXISTS may be planned twice, plain and hashed, and each scan or join that
 * tests it would choose for itself.  Each plan has a sample of its own.
 */
static bool
keep_hashed_subplan(Node *node, void *root)
{
	if (node == NULL)
		return false;
	if (IsA(node, RestrictInfo))
		node = (Node *) ((RestrictInfo *) node)->clause;
	if (IsA(node, AlternativeSubPlan) && has_subplan_that_draws(node, root))
	{
		AlternativeSubPlan *choice = (AlternativeSubPlan *) node;

		choice->subplans = list_make1(llast(choice->subplans));
	}
	return expression_tree_walker(node, keep_hashed_subplan, root);
}

static void
rule_out_wrong_paths(PlannerInfo *root, RelOptInfo *rel, Index rti,
					 RangeTblEntry *rte)
{
	bool draws = contains_call((Node *) rte->subquery, CALL_MAYBE_UNSEEDED) ||
				 contains_call((Node *) rte->functions, CALL_MAYBE_UNSEEDED);

	if (previous_rel_hook)
		previous_rel_hook(root, rel, rti, rte);

	/* A join would repeat a partial sample, to be merged with itself. */
	if (may_aggregate_before_joins(root) &&
		own_calls(root->parse, ANY_CALL) != NIL)
		aggregate_after_joins(root);

	if (root->hasAlternativeSubPlans &&
		(root->append_rel_list != NIL ||
		 bms_membership(root->all_baserels) == BMS_MULTIPLE))
		keep_hashed_subplan(
			(Node *) list_make4(rel->baserestrictinfo, rel->joininfo,
								rel->reltarget->exprs, root->processed_tlist),
			root);

	/* Memoize would give one sample to all outer rows with equal values. */
	if (!bms_is_empty(rel->lateral_relids) &&
		(draws ||
		 range_table_entry_walker(rte, has_subplan_that_draws, root,
								  QTW_IGNORE_RT_SUBQUERIES) ||
		 has_subplan_that_draws((Node *) rel->reltarget->exprs, root)))
		rel->reltarget->has_volatile_expr = VOLATILITY_VOLATILE;

	if (!draws)
		return;

	/* The only path so far runs a UNION ALL once for each min() and max(). */
	if (rte->inh && root->parse->hasAggs)
		fetch_upper_rel(root, UPPERREL_GROUP_AGG, NULL)->pathlist = NIL;

	if (fenced_statements == 0 && rel->subroot != NULL)
		refuse_pushed_conditions(rte->subquery, rel->subroot);
}

/* Only a sublink, a join or a recursion above a query level can repeat it. */
static bool
may_run_again(const PlannerInfo *root)
{
	for (root = root->parent_root; root != NULL; root = root->parent_root)
	{
		/* WITH queries are planned first, then sublinks, then FROM. */
		if (list_length(root->cte_plan_ids) < list_length(root->parse->cteList))
			continue;
		if (root->simple_rel_array == NULL || root->hasRecursion ||
			bms_membership(root->all_baserels) == BMS_MULTIPLE)
			return true;
	}
	return false;
}

/* At no cost, or the order of rows that a seeded call reads might change. */
static Path *
materialize_in_leader(Path *path)
{
	MaterialPath *material = makeNode(MaterialPath);

	material->path = *path;
	material->path.type = T_MaterialPath;
	material->path.pathtype = T_Material;
	material->path.parallel_aware = false;
	material->path.parallel_safe = false;
	material->subpath = path;
	return &material->path;
}

static void
keep_samples(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
			 RelOptInfo *rel, void *extra)
{
	ListCell *cell;

	if (previous_upper_hook)
		previous_upper_hook(root, stage, input, rel, extra);

	if (stage != UPPERREL_FINAL || root->parent_root == NULL ||
		IS_DUMMY_REL(rel) || own_calls(root->parse, ANY_CALL) == NIL)
		return;
	if (fenced_statements == 0)
		refuse_copies(root);
	if (!may_run_again(root))
		return;

	rel->consider_parallel = false;
	rel->partial_pathlist = NIL;
	foreach (cell, rel->pathlist)
		lfirst(cell) = materialize_in_leader(lfirst(cell));
	root->glob->rewindPlanIDs =
		bms_add_member(root->glob->rewindPlanIDs, KEEPS_SAMPLES);
}

/*
 * Materialize stores nothing unless the node above it expects to rewind, and a
 * parameterized join or a hashed subplan does not say so.
 */
static bool
expect_rewinds(PlanState *node, void *unused)
{
	if (IsA(node, MaterialState) && ((MaterialState *) node)->eflags == 0)
		((MaterialState *) node)->eflags = EXEC_FLAG_REWIND;
	return planstate_tree_walker(node, expect_rewinds, NULL);
}

static void
start_executor(QueryDesc *query, int eflags)
{
	if (previous_start)
		previous_start(query, eflags);
	else
		standard_ExecutorStart(query, eflags);

	if (bms_is_member(KEEPS_SAMPLES, query->plannedstmt->rewindPlanIDs))
		expect_rewinds(query->planstate, NULL);
}

void
install_aggregate_planner(void)
{
	previous_planner = planner_hook;
	planner_hook = plan_with_fences;
	previous_rel_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = rule_out_wrong_paths;
	previous_upper_hook = create_upper_paths_hook;
	create_upper_paths_hook = keep_samples;
	previous_start = ExecutorStart_hook;
	ExecutorStart_hook = start_executor;

	/* Plans made without these hooks must not be used again. */
	ResetPlanCache();
}
