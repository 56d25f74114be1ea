/*
 * late_windows.c
 *	  Calls with OVER that were planned before the library was loaded.
 *
 * To cost a window, the planner asks the aggregate's support function, not its
 * transition function's.  No command can give an aggregate one, so it has none
 * after pg_upgrade.  The executor then loads the library, and the plan of that
 * one statement has no Shared Sample.  It is judged here as it stands.
 * Workers need no thought, since the planner keeps windows out of them.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"

#include "one_call/execute/late_windows.h"
#include "one_call/execute/shared_groups.h"
#include "one_call/execute/shared_sample.h"
#include "one_call/redraw_warning.h"
#include "one_call/recognize/sample_calls.h"
#include "support/tree_search.h"

/* A window that draws, with no Shared Sample above it */
typedef struct Window
{
	const Plan *plan;
	int subplan; /* 0 in the main plan */
	bool under_join;
} Window;

typedef struct WindowSearch
{
	const PlannedStmt *statement;
	List *windows;
	List *with_queries;		/* the numbers of their subplans */
	Bitmapset *work_tables; /* the parameters of recursions */
} WindowSearch;

static List *
calls_of(const Plan *window)
{
	List *calls = NIL;
	ListCell *cell;

	foreach (cell, nodes_of_type(window->targetlist, T_WindowFunc))
		if (call_kind(lfirst(cell)) & CALL_MAYBE_UNSEEDED)
			calls = lappend(calls, lfirst(cell));
	return calls;
}

static List *
plan_inputs(const Plan *plan)
{
	switch (nodeTag(plan))
	{
		case T_Append:
			return ((const Append *) plan)->appendplans;
		case T_MergeAppend:
			return ((const MergeAppend *) plan)->mergeplans;
		case T_SubqueryScan:
			return list_make1(((const SubqueryScan *) plan)->subplan);
		case T_CustomScan:
			return ((const CustomScan *) plan)->methods ==
						   &shared_sample_methods
					   ? NIL
					   : ((const CustomScan *) plan)->custom_plans;
		default:
			return list_make2(outerPlan(plan), innerPlan(plan));
	}
}

static void
find_windows(const Plan *plan, Window place, WindowSearch *search)
{
	ListCell *cell;

	if (plan == NULL)
		return;
	check_stack_depth();
	place.plan = plan;
	if (IsA(plan, CteScan))
		search->with_queries = lappend_int(search->with_queries,
										   ((const CteScan *) plan)->ctePlanId);
	if (IsA(plan, RecursiveUnion))
		search->work_tables = bms_add_member(
			search->work_tables, ((const RecursiveUnion *) plan)->wtParam);
	if (IsA(plan, WindowAgg) && calls_of(plan) != NIL)
		search->windows =
			lappend(search->windows,
					memcpy(palloc(sizeof(Window)), &place, sizeof(Window)));

	/* The two sides of a recursion count as a join. */
	place.under_join |= innerPlan(plan) != NULL;
	foreach (cell, plan_inputs(plan))
		find_windows(lfirst(cell), place, search);
}

/* Other parameters without a type are only signals between plan nodes. */
static bool
takes_values(const Plan *plan, const WindowSearch *search)
{
	int id = -1;

	while ((id = bms_next_member(plan->extParam, id)) >= 0)
		if (OidIsValid(list_nth_oid(search->statement->paramExecTypes, id)) ||
			bms_is_member(id, search->work_tables))
			return true;
	return false;
}

/* Calls from views have no location, so any two of those may be copies. */
static bool
may_have_copy(const Window *window, const WindowSearch *search)
{
	ListCell *other;
	ListCell *own_call;
	ListCell *other_call;

	foreach (other, search->windows)
		if (lfirst(other) != window)
			foreach (own_call, calls_of(window->plan))
				foreach (other_call, calls_of(((Window *) lfirst(other))->plan))
					if (exprLocation(lfirst(own_call)) ==
						exprLocation(lfirst(other_call)))
						return true;
	return false;
}

static bool
may_run_again(const Window *window, const WindowSearch *search)
{
	if (window->under_join || window->subplan == 0)
		return window->under_join;
	return !list_member_int(search->with_queries, window->subplan) ||
		   takes_values(
			   list_nth(search->statement->subplans, window->subplan - 1),
			   search);
}

/*
 * May a rescan with the same parameters give other rows?  True if unsure.  The
 * conditions of an index or a hash can be volatile only by way of a subplan.
 *
 * An aggregate or another window may hide a volatile function, or depend on the
 * order of its rows, which a rescan need not keep.
 */
static bool
may_vary(PlanState *node, void *top)
{
	const Plan *plan = node->plan;
	const WindowAgg *window = (const WindowAgg *) plan;
	List *expressions = list_make2(plan->targetlist, plan->qual);

	switch (nodeTag(plan))
	{
		case T_NestLoop:
		case T_MergeJoin:
		case T_HashJoin:
			expressions = lappend(expressions, ((const Join *) plan)->joinqual);
			break;
		case T_Result:
			expressions =
				lappend(expressions, ((const Result *) plan)->resconstantqual);
			break;
		case T_WindowAgg:
			if (node != top || !frames_ignore_ties(window->frameOptions))
				return true;
			expressions =
				list_make3(expressions, window->startOffset, window->endOffset);
			break;
		case T_CteScan:
		case T_FunctionScan:
			/* These keep their rows until a parameter changes. */
			if (!bms_is_empty(plan->extParam))
				return true;
			break;
		case T_SeqScan:
		case T_IndexScan:
		case T_IndexOnlyScan:
		case T_BitmapHeapScan:
		case T_BitmapIndexScan:
		case T_BitmapAnd:
		case T_BitmapOr:
		case T_SubqueryScan:
		case T_Append:
		case T_MergeAppend:
		case T_Hash:
		case T_Material:
		case T_Memoize:
		case T_Sort:
		case T_IncrementalSort:
			break;
		default:
			return true;
	}
	return node->subPlan != NIL || node->initPlan != NIL ||
		   contain_volatile_functions((Node *) expressions) ||
		   planstate_tree_walker(node, may_vary, top);
}

static void
warn_of_late_window(void)
{
	warn_of_redraw(
		"An aggregate with OVER was planned before the library was loaded.");
}

/* An ExprContext's callbacks are run at a rescan, and at the end. */
static void
warn_if_rescanned(Datum estate)
{
	if (!((const EState *) DatumGetPointer(estate))->es_finished)
		warn_of_late_window();
}

bool
must_keep_samples(WindowAggState *node)
{
	const EState *estate = node->ss.ps.state;
	const PlannedStmt *statement = estate->es_plannedstmt;
	List *calls = calls_of(node->ss.ps.plan);
	WindowSearch search = {.statement = statement};
	const Window *window = NULL;
	bool repeats;
	bool in_recheck;
	bool can_keep;
	ListCell *cell;

	if (calls == NIL || OidIsValid(get_func_support(
							((WindowFunc *) linitial(calls))->winfnoid)))
		return false;

	find_windows(statement->planTree, (Window){0}, &search);
	foreach (cell, statement->subplans)
		find_windows(lfirst(cell),
					 (Window){.subplan = foreach_current_index(cell) + 1},
					 &search);
	foreach (cell, search.windows)
		if (((Window *) lfirst(cell))->plan == node->ss.ps.plan)
			window = lfirst(cell);
	if (window == NULL)
		return false;

	repeats = may_run_again(window, &search);
	in_recheck = estate->es_epq_active != NULL;

	/* An outer value may select partitions, or call for another draw. */
	can_keep = !in_recheck && !takes_values(window->plan, &search) &&
			   !may_vary(&node->ss.ps, node);
	if ((repeats && in_recheck) || may_have_copy(window, &search))
		warn_of_late_window();
	else if (repeats && !can_keep)
		RegisterExprContextCallback(node->ss.ps.ps_ExprContext,
									warn_if_rescanned, PointerGetDatum(estate));
	return repeats && can_keep;
}
