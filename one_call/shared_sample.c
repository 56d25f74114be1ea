/*
 * shared_sample.c
 *	  The plan node over a query level that draws.
 *
 * It keeps the rows of the level's latest run, as Materialize would, and so a
 * rescan does not draw again.  Where an earlier run may be asked for, it also
 * stores each run under the values of its parameters.
 *
 * The copies of a sublink, those made to recheck an updated row included, do
 * not run their own plans.  They hand their parameters to the first, their
 * leader, and read its rows.  A sublink is read to the end, or given up, before
 * another starts, so they never take turns in the middle of a run.
 */
#include "postgres.h"

#include "catalog/pg_type_d.h"
#include "executor/executor.h"
#include "executor/nodeSubplan.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/tuplestore.h"

#include "one_call/shared_groups.h"
#include "one_call/shared_sample.h"
#include "support/attachment.h"
#include "support/compat.h"

typedef struct SharedSample
{
	CustomScanState css;
	struct SharedSample *leader; /* perhaps itself */
	int flags;
	int sublink;
	List
		*parameters; /* its references first, in the same order as its copies */
	int references;
	bool started;
	bool changed; /* has a parameter been set since it last started? */

	/* Only a leader uses the rest. */
	PlanState *child;
	GroupScope groups;
	bool stores_runs;
	bool finishes_runs;
	StringInfoData name; /* of the latest run; empty before the first */
	Tuplestorestate *rows;
	TupleTableSlot *row;
	bool has_run;
	bool has_warned;
	bool finished;
} SharedSample;

/* What the nodes of one execution have in common */
typedef struct Execution
{
	DrawStore *store;
	List *leaders;
} Execution;

void
warn_of_redraw(const char *reason, bool loaded_late)
{
	ereport(
		WARNING, errcode(ERRCODE_WARNING),
		errmsg("one call may draw more than one sample in this statement"),
		errdetail_internal("%s", reason),
		loaded_late
			? errhint(
				  "Add vitter_tsm to session_preload_libraries, or put the sample in a WITH query that is MATERIALIZED.")
			: errhint("Put the sample in a WITH query that is MATERIALIZED."));
}

static Execution *
execution_of(EState *estate)
{
	void **attached;

	while (estate->es_epq_active != NULL)
		estate = estate->es_epq_active->parentestate;
	attached = attachment_of(&estate->es_subplanstates, estate->es_query_cxt);
	if (*attached == NULL)
	{
		*attached = palloc0(sizeof(Execution));
		((Execution *) *attached)->store = draw_store_create();
	}
	return *attached;
}

static Oid
type_of_parameter(const EState *estate, int id)
{
	return list_nth_oid(estate->es_plannedstmt->paramExecTypes, id);
}

static bool
can_follow(const SharedSample *node, const SharedSample *leader)
{
	const EState *estate = node->css.ss.ps.state;
	ListCell *own;
	ListCell *other;

	if (node->sublink != leader->sublink)
		return false;
	forboth (own, node->parameters, other, leader->parameters)
		if (type_of_parameter(estate, lfirst_int(own)) !=
			type_of_parameter(estate, lfirst_int(other)))
			return false;
	return list_length(node->parameters) == list_length(leader->parameters);
}

static void
prepare_to_lead(SharedSample *node, List *labels)
{
	EState *estate = node->css.ss.ps.state;
	bool correlated = node->flags & SHARE_CORRELATED;
	bool has_copies = node->flags & SHARE_WITH_COPIES;

	/* Any other parameter comes from a condition that was pushed down. */
	node->stores_runs = node->parameters != NIL &&
						(!correlated || (node->flags & SHARE_BY_ROW));
	node->finishes_runs =
		node->stores_runs ||
		(node->parameters != NIL && (node->flags & SHARE_RECHECKED));
	if (node->sublink == 0 && (node->stores_runs || has_copies))
	{
		node->groups.labels = labels;
		node->groups.has_copies = has_copies;
		node->groups.rows = correlated ? &node->name : NULL;
		share_groups(node->child, &node->groups);
		node->finishes_runs &= node->groups.is_incomplete;
		if (has_copies && node->groups.is_incomplete)
			warn_of_redraw(
				"A WITH query is copied, and its groups cannot be matched.",
				false);
	}
	initStringInfo(&node->name);
	node->rows = tuplestore_begin_heap(false, false, work_mem);
	node->row = ExecInitExtraTupleSlot(estate, ExecGetResultType(node->child),
									   &TTSOpsMinimalTuple);
}

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	SharedSample *node = (SharedSample *) css;
	CustomScan *plan = (CustomScan *) css->ss.ps.plan;
	const List *notes = linitial(plan->custom_private);
	Execution *execution = execution_of(estate);
	ListCell *cell;
	int id = -1;

	node->flags = list_nth_int(notes, NOTE_FLAGS);
	node->sublink = list_nth_int(notes, NOTE_SUBLINK);
	node->references = list_nth_int(notes, NOTE_REFERENCES);
	node->parameters = list_copy(lsecond(plan->custom_private));

	/* A parameter without a type is a signal between plan nodes. */
	while ((id = bms_next_member(plan->scan.plan.extParam, id)) >= 0)
		if (OidIsValid(type_of_parameter(estate, id)) &&
			!list_member_int(node->parameters, id))
			node->parameters =
				list_insert_nth_int(node->parameters, node->references++, id);

	node->child = ExecInitNode(
		linitial(plan->custom_plans), estate,
		eflags & ~(EXEC_FLAG_REWIND | EXEC_FLAG_BACKWARD | EXEC_FLAG_MARK));
	css->custom_ps = list_make1(node->child);
	css->ss.ps.resultopsfixed = false; /* rows are passed on as they come */
	node->groups.store = execution->store;

	node->leader = node;
	foreach (cell, execution->leaders)
		if (can_follow(node, lfirst(cell)))
		{
			node->leader = lfirst(cell);
			return;
		}
	if (node->sublink != 0 && estate->es_epq_active == NULL)
		execution->leaders = lappend(execution->leaders, node);
	if (!(eflags & EXEC_FLAG_EXPLAIN_ONLY))
		prepare_to_lead(node, lthird(plan->custom_private));
}

/* Returns the length of the part that its references make. */
static int
name_run(const SharedSample *node, StringInfo name)
{
	const PlanState *state = &node->css.ss.ps;
	int length = sizeof(node->sublink);
	ListCell *cell;

	ExecSetParamPlanMulti(state->plan->extParam, state->ps_ExprContext);
	initStringInfo(name);
	appendBinaryStringInfo(name, (const char *) &node->sublink, length);
	foreach (cell, node->parameters)
	{
		ParamExecData *parameter =
			&state->state->es_param_exec_vals[lfirst_int(cell)];

		add_to_name(name, type_of_parameter(state->state, lfirst_int(cell)),
					parameter->value, parameter->isnull);
		if (foreach_current_index(cell) < node->references)
			length = name->len;
	}
	return length;
}

/* The name under which a node stores something about a run */
static StringInfo
name_for(const SharedSample *node, const char *purpose,
		 const StringInfoData *run)
{
	StringInfo name = makeStringInfo();

	appendStringInfo(name, "%s %p", purpose, node);
	appendBinaryStringInfo(name, run->data, run->len);
	return name;
}

/* Readies the leader's plan to run for this node's parameters. */
static void
prepare_child(const SharedSample *node)
{
	SharedSample *leader = node->leader;
	PlanState *state = &leader->css.ss.ps;
	MemoryContext caller = MemoryContextSwitchTo(state->state->es_query_cxt);
	ListCell *from;
	ListCell *to;

	if (node != leader)
	{
		forboth (from, node->parameters, to, leader->parameters)
		{
			state->state->es_param_exec_vals[lfirst_int(to)] =
				node->css.ss.ps.state->es_param_exec_vals[lfirst_int(from)];
			state->chgParam = bms_add_member(state->chgParam, lfirst_int(to));
		}
		ExecReScan(state);
	}
	if (leader->has_run && leader->child->chgParam == NULL)
		ExecReScan(leader->child);
	leader->has_run = true;
	MemoryContextSwitchTo(caller);
}

/* Stores the finished run's rows end to end, and leaves them all read. */
static void
store_run(SharedSample *leader)
{
	MemoryContext caller = MemoryContextSwitchTo(
		leader->css.ss.ps.ps_ExprContext->ecxt_per_tuple_memory);
	StringInfoData run;

	initStringInfo(&run);
	appendStringInfoSpaces(&run, MAXALIGN(VARHDRSZ));
	tuplestore_rescan(leader->rows);
	while (tuplestore_gettupleslot(leader->rows, true, false, leader->row))
	{
		MinimalTuple row = ExecFetchSlotMinimalTuple(leader->row, NULL);

		appendBinaryStringInfo(&run, (const char *) row, (int) row->t_len);
		appendStringInfoSpaces(&run, MAXALIGN(run.len) - run.len);
	}
	SET_VARSIZE(run.data, run.len);
	draw_store_put(leader->groups.store,
				   name_for(leader, "rows", &leader->name), run.data);
	MemoryContextSwitchTo(caller);
}

static bool
restore_run(SharedSample *leader)
{
	char *run = draw_store_get(leader->groups.store,
							   name_for(leader, "rows", &leader->name));

	for (Size at = MAXALIGN(VARHDRSZ); run != NULL && at < VARSIZE(run);)
	{
		MinimalTuple row = (MinimalTuple) (run + at);

		tuplestore_puttupleslot(leader->rows,
								ExecStoreMinimalTuple(row, leader->row, false));
		at += MAXALIGN(row->t_len);
	}
	return run != NULL;
}

static TupleTableSlot *
run_child(SharedSample *leader)
{
	MemoryContext caller =
		MemoryContextSwitchTo(leader->css.ss.ps.state->es_query_cxt);
	TupleTableSlot *row = ExecProcNode(leader->child);

	if (!TupIsNull(row))
		tuplestore_puttupleslot(leader->rows, row);
	leader->finished = TupIsNull(row) || (leader->flags & SHARE_FIRST_ROW);

	/* Where groups are shared, storing the run only saves time. */
	if (leader->finished && leader->stores_runs &&
		(leader->finishes_runs ||
		 (tuplestore_in_memory(leader->rows) &&
		  !draw_store_has_spilled(leader->groups.store))))
		store_run(leader);
	MemoryContextSwitchTo(caller);
	return row;
}

/*
 * A second request may be for the same outer row, or for one just like it.  It
 * is taken for another row's, and matched with the other copies' second.
 */
static void
count_request(const SharedSample *node, StringInfo run)
{
	StringInfo request = name_for(node, "request", run);
	text *earlier = draw_store_get(node->groups.store, request);
	int64 count = earlier ? pg_strtoint64(text_to_cstring(earlier)) + 1 : 1;

	if (count > 1 && !node->leader->has_warned)
		warn_of_redraw(
			"A subquery's result is used twice, and its outer rows cannot be told apart.",
			node->flags & SHARE_LOADED_LATE);
	node->leader->has_warned |= count > 1;
	draw_store_put(node->groups.store, request,
				   cstring_to_text(psprintf(INT64_FORMAT, count)));
	add_to_name(run, INT8OID, Int64GetDatum(count), false);
}

static void
start_run(SharedSample *node)
{
	SharedSample *leader = node->leader;
	bool rechecks = node->css.ss.ps.state->es_epq_active != NULL;
	StringInfoData name;
	int length = name_run(node, &name);
	bool is_latest;

	if ((leader->flags & SHARE_IN_DOUBT) && !rechecks)
		count_request(node, &name);

	/* The row that is rechecked is a new version, with another address. */
	length = rechecks ? length : name.len;
	is_latest = leader->name.len >= length &&
				memcmp(leader->name.data, name.data, length) == 0 &&
				(!node->changed ||
				 (leader->finished && (leader->stores_runs || rechecks)));

	resetStringInfo(&leader->name);
	appendBinaryStringInfo(&leader->name, name.data, name.len);
	if (!is_latest)
	{
		prepare_child(node);
		tuplestore_clear(leader->rows);
		leader->finished = leader->stores_runs && restore_run(leader);
		while (leader->finishes_runs && !leader->finished)
			run_child(leader);
	}
	tuplestore_rescan(leader->rows);
	node->started = true;
	node->changed = false;
}

static TupleTableSlot *
execute(CustomScanState *css)
{
	SharedSample *node = (SharedSample *) css;
	SharedSample *leader = node->leader;
	ExprContext *context = leader->css.ss.ps.ps_ExprContext;
	MemoryContext caller =
		MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
	bool found;

	CHECK_FOR_INTERRUPTS();
	ResetExprContext(context);
	if (!node->started)
		start_run(node);

	/* A recheck's own memory goes before the leader's slot does. */
	MemoryContextSwitchTo(context->ecxt_per_query_memory);
	found = tuplestore_gettupleslot(leader->rows, true, false, leader->row);
	MemoryContextSwitchTo(caller);
	return found || leader->finished ? leader->row : run_child(leader);
}

static void
end(CustomScanState *css)
{
	SharedSample *node = (SharedSample *) css;

	if (node->rows != NULL)
		tuplestore_end(node->rows);
	if (css->ss.ps.state->es_epq_active == NULL)
		draw_store_close(node->groups.store);
	ExecEndNode(node->child);
}

static void
rescan(CustomScanState *css)
{
	SharedSample *node = (SharedSample *) css;

	node->started = false;
	node->changed |= css->ss.ps.chgParam != NULL;
	if (css->ss.ps.chgParam != NULL)
		UpdateChangedParamSet(node->child, css->ss.ps.chgParam);
}

static const CustomExecMethods exec_methods = {
	.CustomName = "Shared Sample",
	.BeginCustomScan = begin,
	.ExecCustomScan = execute,
	.EndCustomScan = end,
	.ReScanCustomScan = rescan,
};

bool
is_shared_sample(const PlanState *node)
{
	return IsA(node, CustomScanState) &&
		   ((const CustomScanState *) node)->methods == &exec_methods;
}

static Node *
create_state(CustomScan *plan)
{
	SharedSample *node =
		(SharedSample *) newNode(sizeof(SharedSample), T_CustomScanState);

	node->css.methods = &exec_methods;
	return (Node *) node;
}

const CustomScanMethods shared_sample_methods = {
	.CustomName = "Shared Sample",
	.CreateCustomScanState = create_state,
};
