/*
 * shared_groups.c
 *	  One sample for each group, however often the plan aggregates it.
 *
 * A condition that is pushed into a subquery selects whole groups, so a group
 * that is aggregated again has the same rows.  Its first sample then stands in
 * for the new one, before any condition on the result has seen that.
 *
 * A group is named by the node's output, not by its grouping columns: the
 * planner drops from those any that a condition fixes.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"

#include "one_call/execute/late_windows.h"
#include "one_call/execute/shared_groups.h"
#include "one_call/execute/shared_sample.h"
#include "one_call/recognize/sample_calls.h"
#include "support/attachment.h"

/* The one attached to a node is the pattern for each of its calls. */
struct SharedCall
{
	const GroupScope *scope;
	PlanState *node;
	List *keys;
	List *window_calls; /* those that have not asked yet, in the node's order */
	uint64 identity;	/* its location, made odd; or this address */
};

/* Returns false if the node's groups cannot be named. */
static bool
find_keys(PlanState *node, const GroupScope *scope, List **keys)
{
	bool is_window = IsA(node, WindowAggState);
	const List *labels = is_window ? scope->window_labels : scope->group_labels;
	int found = 0;
	ListCell *label;
	ListCell *cell;

	*keys = NIL;
	foreach (label, labels)
		foreach (cell, node->plan->targetlist)
		{
			TargetEntry *column = lfirst(cell);
			Node *value = (Node *) column->expr;

			if (column->ressortgroupref != (Index) lfirst_int(label))
				continue;
			found++;
			if (!contain_agg_clause(value) && !contain_window_function(value) &&
				!contain_volatile_functions(value))
				*keys = lappend(*keys, value);
		}
	return found == list_length(labels) &&
		   (!is_window ||
			frames_ignore_ties(((WindowAgg *) node->plan)->frameOptions));
}

static SharedCall *
attach_to_node(PlanState *node, const GroupScope *scope, List *keys)
{
	SharedCall *calls = palloc(sizeof(SharedCall));
	int last = -1;
	ListCell *cell;

	*calls = (SharedCall){scope, node, ExecInitExprList(keys, node)};
	if (IsA(node, WindowAggState))
		foreach (cell, ((WindowAggState *) node)->funcs)
		{
			WindowFuncExprState *call = lfirst(cell);

			if (call->wfuncno > last && call_kind((Node *) call->wfunc))
				calls->window_calls = lappend(calls->window_calls, call->wfunc);
			last = Max(last, call->wfuncno);
		}
	return *attachment_of(node, node->state->es_query_cxt) = calls;
}

/* Stops short of the other query levels, which have scopes of their own. */
static bool
find_nodes(PlanState *node, void *context)
{
	GroupScope *scope = context;
	List *work = list_make2(node->plan->targetlist, node->plan->qual);

	if (is_shared_sample(node) || IsA(node, SubqueryScanState) ||
		list_member_ptr(node->state->es_subplanstates, node))
		return false;

	if (IsA(node, ForeignScanState) && ((Scan *) node->plan)->scanrelid == 0)
		scope->is_incomplete |=
			contains_call((Node *) ((ForeignScan *) node->plan)->fdw_scan_tlist,
						  CALL_MAYBE_UNSEEDED);
	else if (contains_call((Node *) work, CALL_MAYBE_UNSEEDED))
	{
		List *keys;

		if (!IsA(node, ProjectSetState) && find_keys(node, scope, &keys))
			attach_to_node(node, scope, keys);
		else
			scope->is_incomplete = true;
		if (IsA(node, AggState))
			return false;
	}
	return planstate_tree_walker(node, find_nodes, scope);
}

void
share_groups(PlanState *plan, GroupScope *scope)
{
	find_nodes(plan, scope);
}

static void
close_store(Datum store)
{
	draw_store_close((DrawStore *) DatumGetPointer(store));
}

/* With no Shared Sample to give it a scope, it is named by its partition. */
static SharedCall *
attach_to_late_window(WindowAggState *node)
{
	EState *estate = node->ss.ps.state;
	MemoryContext caller = MemoryContextSwitchTo(estate->es_query_cxt);
	const WindowAgg *plan = (WindowAgg *) node->ss.ps.plan;
	GroupScope *scope = palloc0(sizeof(GroupScope));
	List *keys = NIL;
	SharedCall *calls;

	for (int i = 0; i < plan->partNumCols; i++)
		keys =
			lappend(keys, makeVarFromTargetEntry(
							  OUTER_VAR, list_nth(outerPlan(plan)->targetlist,
												  plan->partColIdx[i] - 1)));
	scope->store = draw_store_create();
	RegisterExprContextCallback(CreateExprContext(estate), close_store,
								PointerGetDatum(scope->store));
	calls = attach_to_node(&node->ss.ps, scope, keys);
	MemoryContextSwitchTo(caller);
	return calls;
}

const SharedCall *
shared_call_of(FunctionCallInfo fcinfo)
{
	SharedCall *call = fcinfo->flinfo->fn_extra;

	if (call == NULL)
	{
		MemoryContext context = fcinfo->flinfo->fn_mcxt;
		SharedCall *calls = *attachment_of(fcinfo->context, context);
		Node *written = (Node *) AggGetAggref(fcinfo);

		call = MemoryContextAllocZero(context, sizeof(SharedCall));
		fcinfo->flinfo->fn_extra = call;
		if (calls == NULL && IsA(fcinfo->context, WindowAggState) &&
			must_keep_samples((WindowAggState *) fcinfo->context))
			calls = attach_to_late_window((WindowAggState *) fcinfo->context);
		if (calls == NULL)
			return NULL;

		/* A window's final functions are not told, but come in order. */
		if (written == NULL)
		{
			if (calls->window_calls == NIL)
				elog(ERROR, "a window has more calls than were planned");
			written = linitial(calls->window_calls);
			calls->window_calls = list_delete_first(calls->window_calls);
		}
		*call = *calls;
		call->identity = calls->scope->has_copies && exprLocation(written) != -1
							 ? (uint64) exprLocation(written) * 2 + 1
							 : (uintptr_t) call;
	}
	return call->scope != NULL ? call : NULL;
}

ArrayType *
first_sample_of_group(const SharedCall *call, ArrayType *sample)
{
	ExprContext *context = call->node->ps_ExprContext;
	TupleTableSlot *outer_row = context->ecxt_outertuple;
	uint64 parts[] = {call->identity, ARR_ELEMTYPE(sample), 0, 0};
	StringInfoData name;
	ArrayType *first;
	ListCell *cell;

	if (IsA(call->node, WindowAggState))
	{
		context->ecxt_outertuple = ((ScanState *) call->node)->ss_ScanTupleSlot;
		parts[2] = ((WindowAggState *) call->node)->currentpos;
	}
	else if (((Agg *) call->node->plan)->groupingSets != NIL)
	{
		const AggState *node = (AggState *) call->node;

		parts[2] = bms_hash_value(node->grouped_cols);
		parts[3] = (uint64) node->current_phase << 32 | node->current_set;
	}

	initStringInfo(&name);
	appendBinaryStringInfo(&name, (const char *) parts, sizeof(parts));
	foreach (cell, call->keys)
	{
		ExprState *key = lfirst(cell);
		bool isnull;
		Datum value = ExecEvalExpr(key, context, &isnull);

		add_to_name(&name, exprType((Node *) key->expr), value, isnull);
	}
	context->ecxt_outertuple = outer_row;

	first = draw_store_get(call->scope->store, &name);
	if (first != NULL)
		return first;
	draw_store_put(call->scope->store, &name, sample);
	return sample;
}
