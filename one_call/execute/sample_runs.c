/*
 * sample_runs.c
 *	  The runs of a query level that draws, and which of them a reader gets.
 *
 * The latest run's rows are kept, as Materialize would keep them.  Where an
 * earlier run may be asked for, each is stored under a name made of the values
 * of its parameters.
 *
 * A sublink is read to the end, or given up, before another starts.  So readers
 * never take turns in mid-run, and one read pointer serves them all.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"

#include "one_call/execute/sample_runs.h"
#include "one_call/execute/shared_sample.h"
#include "one_call/redraw_warning.h"
#include "support/compat.h"

/* Its rows follow, each aligned. */
typedef struct StoredRun
{
	int32 varlena_header;
	bool is_finished;
} StoredRun;

/* Of the requests that have come with one name */
typedef struct Requests
{
	uint32 readers; /* that have had the current run */
	uint32 first_reader : 5;
	uint32 round : 27;
} Requests;

StaticAssertDecl(sizeof(Requests) <= sizeof(uint64), "must fit in a note");

static StringInfo
name_in_store(const SampleRuns *runs, char purpose, const StringInfoData *run)
{
	StringInfo name = makeStringInfo();

	appendStringInfo(name, "%c%p:", purpose, runs);
	appendBinaryStringInfo(name, run->data, run->len);
	return name;
}

static void
store_run(SampleRuns *runs)
{
	StringInfoData run;

	initStringInfo(&run);
	appendStringInfoSpaces(&run, MAXALIGN(sizeof(StoredRun)));
	tuplestore_rescan(runs->rows);
	while (tuplestore_gettupleslot(runs->rows, true, false, runs->row))
	{
		MinimalTuple row = ExecFetchSlotMinimalTuple(runs->row, NULL);

		appendBinaryStringInfo(&run, (const char *) row, (int) row->t_len);
		appendStringInfoSpaces(&run, MAXALIGN(run.len) - run.len);
	}
	SET_VARSIZE(run.data, run.len);
	((StoredRun *) run.data)->is_finished = runs->is_finished;
	draw_store_put(runs->store, name_in_store(runs, 'r', &runs->name),
				   run.data);
}

static bool
restore_run(SampleRuns *runs)
{
	char *run =
		draw_store_get(runs->store, name_in_store(runs, 'r', &runs->name));

	if (run == NULL)
		return false;
	for (Size at = MAXALIGN(sizeof(StoredRun)); at < VARSIZE(run);)
	{
		MinimalTuple row = (MinimalTuple) (run + at);

		tuplestore_puttupleslot(runs->rows,
								ExecStoreMinimalTuple(row, runs->row, false));
		at += MAXALIGN(row->t_len);
	}
	runs->is_finished = ((StoredRun *) run)->is_finished;
	return true;
}

/* Where groups are shared instead, a stored run only saves time. */
static bool
is_worth_storing(const SampleRuns *runs)
{
	if (!runs->by_name || runs->is_stored || runs->name.len == 0)
		return false;
	return runs->needs_one_row || runs->in_one_go ||
		   (runs->is_finished && tuplestore_in_memory(runs->rows) &&
			!draw_store_has_spilled(runs->store));
}

/*
 * Gives the leader's plan a reader's parameters; a second call gives them back,
 * since other nodes may be using the leader's.
 */
static void
swap_parameters(const RunReader *reader)
{
	const RunReader *leader = reader->runs->leader;
	ListCell *own;
	ListCell *other;

	forboth (own, reader->parameters, other, leader->parameters)
	{
		ParamExecData *a =
			&reader->node->state->es_param_exec_vals[lfirst_int(own)];
		ParamExecData *b =
			&leader->node->state->es_param_exec_vals[lfirst_int(other)];
		ParamExecData value = *a;

		*a = *b;
		*b = value;
	}
}

static void
restart_plan(RunReader *reader)
{
	SampleRuns *runs = reader->runs;
	RunReader *leader = runs->leader;
	RunReader before = *leader;

	/* Through the leader's node, which has the plan's initplans. */
	if (reader != leader || (runs->runner != leader && runs->runner != NULL))
	{
		leader->node->chgParam = bms_add_members(leader->node->chgParam,
												 leader->node->plan->extParam);
		ExecReScan(leader->node);
		if (reader == leader)
			*leader = before;
	}
	if (runs->runner != NULL && runs->plan->chgParam == NULL)
		ExecReScan(runs->plan);

	/* The reader is at the end, and stays there while rows are added. */
	tuplestore_clear(runs->rows);
	tuplestore_advance(runs->rows, true);
	runs->runner = reader;
	runs->is_stored = false;
	reader->can_go_on = true;
}

static TupleTableSlot *
run_plan(RunReader *reader)
{
	SampleRuns *runs = reader->runs;
	TupleTableSlot *row;

	swap_parameters(reader);
	if (!reader->can_go_on)
		restart_plan(reader);
	row = ExecProcNode(runs->plan);
	swap_parameters(reader);

	runs->is_finished = TupIsNull(row);
	if (!runs->is_finished)
		tuplestore_puttupleslot(runs->rows, row);
	return row;
}

/*
 * Returns the length of the part that is not keys.  A subquery that has yet to
 * run may never be needed, and may fail; so it leaves the run without a name.
 */
static int
name_run(const RunReader *reader, StringInfo name)
{
	const EState *estate = reader->node->state;
	int length = 1;
	ListCell *cell;

	appendStringInfoChar(name, ':');
	foreach (cell, reader->parameters)
	{
		const ParamExecData *parameter =
			&estate->es_param_exec_vals[lfirst_int(cell)];

		if (parameter->execPlan != NULL)
			return name->len = 0;
		add_to_name(name,
					list_nth_oid(estate->es_plannedstmt->paramExecTypes,
								 lfirst_int(cell)),
					parameter->value, parameter->isnull);
		if (foreach_current_index(cell) < reader->references)
			length = name->len;
	}
	return length;
}

static bool
begins_alike(const StringInfoData *a, const StringInfoData *b, int length)
{
	return length > 0 && a->len >= length &&
		   memcmp(a->data, b->data, length) == 0;
}

/*
 * Without a key, a reader's second request is taken to be for another row. That
 * is right while copies see one row before any sees the next.  A sublink
 * without copies is in doubt only where a join may repeat its rows.
 */
static void
add_round(const RunReader *reader, StringInfo name)
{
	SampleRuns *runs = reader->runs;
	Requests *requests = (Requests *) draw_store_note(
		runs->store, name_in_store(runs, 'q', name));
	uint32 own = reader->number % 32;
	bool is_new = requests->readers == 0 ||
				  (reader->has_changed && (requests->readers >> own & 1));
	bool has_lost_step = is_new && requests->readers != 0 &&
						 (requests->first_reader != own || !runs->by_name);

	if (is_new)
		*requests = (Requests){0, own, requests->round + 1};
	requests->readers |= 1U << own;
	appendStringInfo(name, "%u;", (unsigned) requests->round);

	has_lost_step |= !is_new && requests->round > 1 &&
					 !begins_alike(&runs->name, name, name->len);
	if (has_lost_step && !runs->has_warned)
		warn_of_redraw(
			"A subquery may run twice for one outer row, and those rows have no key.");
	runs->has_warned |= has_lost_step;
}

static bool
holds_rows_back(PlanState *node, void *unused)
{
	if (list_member_ptr(node->state->es_subplanstates, node))
		return false;
	return IsA(node, SortState) || IsA(node, IncrementalSortState) ||
		   IsA(node, MaterialState) || IsA(node, MemoizeState) ||
		   IsA(node, HashState) || IsA(node, MergeJoinState) ||
		   IsA(node, MergeAppendState) ||
		   planstate_tree_walker(node, holds_rows_back, NULL);
}

/* Is the latest run the one that is asked for? */
static bool
is_latest(const RunReader *reader, const StringInfoData *name, int references)
{
	const SampleRuns *runs = reader->runs;
	const EPQState *recheck = reader->node->state->es_epq_active;
	bool has_name = begins_alike(&runs->name, name, name->len);

	if (!reader->has_changed)
		return has_name || runs->last_reader == reader;
	if (has_name && runs->by_name)
		return runs->is_finished || runs->needs_one_row;

	/* A rechecked row has a new address, but may be the one last drawn for. */
	return recheck != NULL && !runs->in_doubt &&
		   runs->rows_done == recheck->parentestate->es_processed &&
		   begins_alike(&runs->name, name, references) &&
		   !holds_rows_back(recheck->recheckplanstate, NULL);
}

static void
start_reading(RunReader *reader)
{
	SampleRuns *runs = reader->runs;
	StringInfo name = makeStringInfo();
	int references = name_run(reader, name);
	bool stays;

	if (runs->in_doubt)
		add_round(reader, name);
	stays = is_latest(reader, name, references);

	if (!stays && is_worth_storing(runs))
		store_run(runs);
	runs->is_stored &= begins_alike(&runs->name, name, name->len);
	resetStringInfo(&runs->name);
	appendBinaryStringInfo(&runs->name, name->data, name->len);
	if (!stays)
	{
		tuplestore_clear(runs->rows);
		runs->is_finished = false;
		runs->is_stored = runs->by_name && name->len > 0 && restore_run(runs);
	}
	tuplestore_rescan(runs->rows);

	/* The plan may still point to the values that it was started with. */
	reader->can_go_on = stays && (reader->parameters == NIL ||
								  (reader->can_go_on && !reader->has_changed &&
								   runs->last_reader == reader));
	reader->has_started = true;
	reader->has_changed = false;
	runs->last_reader = reader;
	runs->rows_done = reader->node->state->es_epq_active
						  ? PG_UINT64_MAX
						  : reader->node->state->es_processed;
}

TupleTableSlot *
read_run(RunReader *reader)
{
	SampleRuns *runs = reader->runs;
	ExprContext *context = runs->leader->node->ps_ExprContext;
	MemoryContext caller =
		MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
	TupleTableSlot *row = runs->row;

	CHECK_FOR_INTERRUPTS();
	ResetExprContext(context);
	if (!reader->has_started)
		start_reading(reader);

	/* Not a recheck's own memory, which goes before the leader's plan does. */
	MemoryContextSwitchTo(context->ecxt_per_query_memory);
	if (runs->in_one_go && !runs->is_finished)
	{
		while (!runs->is_finished)
			run_plan(reader);
		tuplestore_rescan(runs->rows);
		if (runs->name.len == 0)
		{
			MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
			name_run(reader, &runs->name);
			MemoryContextSwitchTo(context->ecxt_per_query_memory);
		}
	}
	if (!tuplestore_gettupleslot(runs->rows, true, false, row) &&
		!runs->is_finished)
		row = run_plan(reader);
	MemoryContextSwitchTo(caller);
	return row;
}
