/*
 * hooks.c
 *	  Every hook of the extension, in the order in which a statement meets them.
 *
 * Each is installed once, passes the event on to whoever had the hook before,
 * and calls the features in turn.  docs/internals.md follows a query through.
 *
 * Unless the library is preloaded, a connection's first statement that samples
 * may load it in the midst of planning, and so miss before_planning().
 */
#include "postgres.h"

#include "catalog/objectaccess.h"
#include "executor/executor.h"
#include "nodes/extensible.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "tcop/utility.h"
#include "utils/fmgroids.h"
#include "utils/plancache.h"

#include "hooks.h"
#include "one_call/citus/citus_calls.h"
#include "one_call/citus/citus_warning.h"
#include "one_call/execute/shared_sample.h"
#include "one_call/plan/copied_with.h"
#include "one_call/plan/shared_sample_path.h"
#include "one_call/plan/unshareable_paths.h"
#include "one_call/recognize/sample_calls.h"
#include "random_order/execute/driver_node.h"
#include "random_order/execute/random_order_node.h"
#include "random_order/execute/rows_node.h"
#include "random_order/plan/random_order_path.h"
#include "random_order/recognize/join_steps.h"
#include "random_order/recognize/random_sort.h"
#include "random_order/seeding.h"
#include "stable_scan/node.h"
#include "stable_scan/path.h"
#include "support/compat.h"
#include "support/other_extensions.h"
#include "tablesample/execute/one_pass_node.h"
#include "tablesample/plan/sample_paths.h"
#include "tablesample/plan/sample_clauses.h"
#include "workarounds/node_numbers.h"
#include "workarounds/seed_setting.h"

static planner_hook_type previous_planner;
static set_rel_pathlist_hook_type previous_rel_paths;
static set_join_pathlist_hook_type previous_join_paths;
static create_upper_paths_hook_type previous_upper_paths;
static ExecutorStart_hook_type previous_executor_start;
static object_access_hook_type previous_object_access;
static ProcessUtility_hook_type previous_utility;

/* 1. Once for the statement, while it can still be rewritten. */
static PlannedStmt *
before_planning(Query *query, const char *text, int options,
				ParamListInfo parameters MORE_PLANNER_PARAMETERS)
{
	uint64 random_orders = count_random_order_plans();
	PlannedStmt *statement;

	note_planned_in_time();
	prepare_sample_clauses(query, parameters);
	if (contains_call((Node *) query, ANY_CALL | CALL_TABLESAMPLE))
	{
		prepare_calls_for_citus(query, parameters);
		materialize_unshareable_with(query);
		number_calls(query, may_hold_draw);
	}
	statement = (previous_planner ? previous_planner : standard_planner)(
		query, text, options, parameters MORE_PLANNER_ARGUMENTS);
	if (count_random_order_plans() != random_orders)
		finish_random_order(statement);
	return statement;
}

/* 2. For each table, subquery or function in FROM; for children first. */
static void
after_rel_paths(PlannerInfo *root, RelOptInfo *rel, Index rti,
				RangeTblEntry *rte)
{
	if (previous_rel_paths)
	{
		TableSampleClause *hidden = hide_clause_if_not_heap(rte);

		previous_rel_paths(root, rel, rti, rte);
		if (hidden)
			rte->tablesample = hidden;
	}
	rule_out_unshareable_paths(root, rel, rte);
	if (is_our_sample(rte))
		finish_sampled_rel(root, rel, rte);
	offer_stable_scans(root, rel, rte);
}

/* 3. For each pair of relations that the planner tries to join. */
static void
after_join_paths(PlannerInfo *root, RelOptInfo *result, RelOptInfo *outer,
				 RelOptInfo *inner, JoinType type, JoinPathExtraData *extra)
{
	if (previous_join_paths)
		previous_join_paths(root, result, outer, inner, type, extra);
	if (may_get_random_order(root))
		record_join_step(root, result, outer, inner, type, extra);
}

/* 4. For each step above the joins.  Every query level ends with FINAL. */
static void
after_upper_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
				  RelOptInfo *output, void *extra)
{
	UpperRelationKind sorting =
		root->parse->hasWindowFuncs ? UPPERREL_WINDOW : UPPERREL_ORDERED;

	if (previous_upper_paths)
		previous_upper_paths(root, stage, input, output, extra);
	if (stage == sorting && may_get_random_order(root))
		offer_random_order(root, output);
	if (stage != UPPERREL_FINAL)
		return;

	if (!IS_DUMMY_REL(output))
	{
		warn_if_too_late_for_citus(root);
		warn_of_unshareable_with(root);
		share_samples(root, output);
	}
	check_sampled_rels(root);
}

/* 5. The plan is set up.  This hook and the next two only watch for a seed. */
static void
around_executor_start(QueryDesc *query, int eflags)
{
	QueryDesc *outer =
		set_explained_query(eflags & EXEC_FLAG_EXPLAIN_ONLY ? query : NULL);

	PG_TRY();
	{
		(previous_executor_start ? previous_executor_start
								 : standard_ExecutorStart)(query, eflags);
	}
	PG_FINALLY();
	{
		set_explained_query(outer);
	}
	PG_END_TRY();
}

/* 6. No hook sees a built-in function run, but this one sees a call set up. */
static void
on_object_access(ObjectAccessType access, Oid catalog, Oid object, int part,
				 void *arg)
{
	if (previous_object_access)
		previous_object_access(access, catalog, object, part, arg);
	if (access == OAT_FUNCTION_EXECUTE && object == F_SETSEED)
		note_call_of_setseed();
}

/* 7. For a statement that is not planned. */
static void
around_utility(PlannedStmt *statement, const char *text, bool read_only_tree,
			   ProcessUtilityContext context, ParamListInfo parameters,
			   QueryEnvironment *environment, DestReceiver *destination,
			   QueryCompletion *completion)
{
	Node *command = statement->utilityStmt;
	bool discards_all = IsA(command, DiscardStmt) &&
						((DiscardStmt *) command)->target == DISCARD_ALL;

	(previous_utility ? previous_utility : standard_ProcessUtility)(
		statement, text, read_only_tree, context, parameters, environment,
		destination, completion);
	if (discards_all)
		forget_seeding();
}

#define CHAIN(hook, previous, own) ((previous) = (hook), (hook) = (own))

void
install_hooks(void)
{
	note_earlier_hooks();
	CHAIN(planner_hook, previous_planner, before_planning);
	CHAIN(set_rel_pathlist_hook, previous_rel_paths, after_rel_paths);
	CHAIN(set_join_pathlist_hook, previous_join_paths, after_join_paths);
	CHAIN(create_upper_paths_hook, previous_upper_paths, after_upper_paths);
	CHAIN(ExecutorStart_hook, previous_executor_start, around_executor_start);
	CHAIN(object_access_hook, previous_object_access, on_object_access);
	CHAIN(ProcessUtility_hook, previous_utility, around_utility);
	note_own_hooks();
	watch_seed_setting(note_seeding);

	RegisterCustomScanMethods(&one_pass_plan_methods);
	RegisterCustomScanMethods(&random_order_plan_methods);
	RegisterCustomScanMethods(&driver_plan_methods);
	RegisterCustomScanMethods(&rows_plan_methods);
	RegisterCustomScanMethods(&shared_sample_methods);
	RegisterCustomScanMethods(&stable_scan_methods);

	/* Plans made without these hooks must not be used again. */
	ResetPlanCache();
}
