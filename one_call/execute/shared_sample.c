/*
 * shared_sample.c
 *	  The plan node over a query level that draws.
 *
 * It reads the level's runs, and so a rescan need not draw again.  The copies
 * of a sublink, those made to recheck an updated row included, do not run their
 * own plans: they all read the runs of the first, their leader.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "miscadmin.h"

#include "one_call/execute/sample_runs.h"
#include "one_call/execute/shared_groups.h"
#include "one_call/execute/shared_sample.h"
#include "support/attachment.h"

typedef struct SharedSample
{
	CustomScanState css;
	int sublink; /* 0 in FROM */
	RunReader reader;

	/* Only a leader uses these. */
	SampleRuns runs;
	GroupScope groups;
} SharedSample;

/* What the nodes of one execution have in common */
typedef struct Execution
{
	DrawStore *store;
	List *leaders;
} Execution;

static Execution *
execution_of(EState *estate)
{
	void **attached;

	estate = estate_of_statement(estate);
	attached = attachment_of(&estate->es_subplanstates, estate->es_query_cxt);
	if (*attached == NULL)
	{
		*attached = palloc0(sizeof(Execution));
		((Execution *) *attached)->store = draw_store_create();
	}
	return *attached;
}

static List *
note_of(const SharedSample *node, SharedSampleNote note)
{
	return list_nth(((CustomScan *) node->css.ss.ps.plan)->custom_private,
					note);
}

static Oid
type_of_parameter(const SharedSample *node, int id)
{
	return list_nth_oid(node->css.ss.ps.state->es_plannedstmt->paramExecTypes,
						id);
}

static bool
can_follow(const SharedSample *node, const SharedSample *leader)
{
	ListCell *own;
	ListCell *other;

	forboth (own, node->reader.parameters, other, leader->reader.parameters)
		if (type_of_parameter(node, lfirst_int(own)) !=
			type_of_parameter(node, lfirst_int(other)))
			return false;
	return node->sublink == leader->sublink &&
		   list_length(node->reader.parameters) ==
			   list_length(leader->reader.parameters);
}

/* Returns false if the plan also depends on the work table of a recursion. */
static bool
list_parameters(SharedSample *node)
{
	List *parameters = list_copy(note_of(node, NOTE_REFERENCES));
	bool is_complete = true;
	int id = -1;

	while ((id = bms_next_member(node->css.ss.ps.plan->extParam, id)) >= 0)
		if (!OidIsValid(type_of_parameter(node, id)))
			is_complete = false;
		else if (!list_member_int(note_of(node, NOTE_KEYS), id))
			parameters = list_append_unique_int(parameters, id);
	node->reader.references = list_length(parameters);
	node->reader.parameters = list_concat(parameters, note_of(node, NOTE_KEYS));
	return is_complete;
}

static void
lead(SharedSample *node, bool has_all_parameters)
{
	SampleRuns *runs = &node->runs;
	int flags = linitial_int(note_of(node, NOTE_KIND));

	if (node->sublink != 0)
	{
		/* Through a WITH query, it may depend on rows that gave no key. */
		bool is_indirect = !has_all_parameters ||
						   node->reader.references >
							   list_length(note_of(node, NOTE_REFERENCES));

		runs->in_doubt =
			(flags & SHARE_IN_DOUBT) || (is_indirect && (flags & SHARE_COPIED));
		runs->by_name = runs->in_doubt ? (flags & SHARE_COPIED)
									   : !is_indirect && (flags & SHARE_BY_ROW);

		/* IN reads further for some operands; EXISTS has none. */
		runs->needs_one_row = node->css.ss.ps.plan->targetlist == NIL;
		runs->in_one_go = runs->by_name && !runs->needs_one_row;
	}
	else if (!(flags & SHARE_CORRELATED) && has_all_parameters &&
			 (node->reader.parameters != NIL || (flags & SHARE_COPIED)))
	{
		/* Its parameters come from conditions that were pushed into it. */
		node->groups = (GroupScope){
			runs->store, note_of(node, NOTE_GROUP_LABELS),
			note_of(node, NOTE_WINDOW_LABELS), flags & SHARE_COPIED};
		share_groups(runs->plan, &node->groups);
		runs->by_name = node->reader.parameters != NIL;
		runs->in_one_go = runs->by_name && node->groups.is_incomplete;
	}
	runs->leader = &node->reader;
	initStringInfo(&runs->name);
	runs->rows = tuplestore_begin_heap(false, false, work_mem);
	runs->row = ExecInitExtraTupleSlot(node->css.ss.ps.state,
									   ExecGetResultType(runs->plan),
									   &TTSOpsMinimalTuple);
}

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	SharedSample *node = (SharedSample *) css;
	Execution *execution = execution_of(estate);
	bool has_all_parameters = list_parameters(node);
	ListCell *cell;

	node->runs.store = execution->store;
	node->runs.plan = ExecInitNode(
		linitial(((CustomScan *) css->ss.ps.plan)->custom_plans), estate,
		eflags & ~(EXEC_FLAG_REWIND | EXEC_FLAG_BACKWARD | EXEC_FLAG_MARK));
	css->custom_ps = list_make1(node->runs.plan);
	css->ss.ps.resultopsfixed = false; /* rows are passed on as they come */

	node->sublink = lsecond_int(note_of(node, NOTE_KIND));
	node->reader.node = &css->ss.ps;
	node->reader.runs = &node->runs;
	node->reader.has_changed = node->reader.parameters != NIL;
	foreach (cell, execution->leaders)
		if (can_follow(node, lfirst(cell)))
			node->reader.runs = &((SharedSample *) lfirst(cell))->runs;
	node->reader.number = node->reader.runs->readers++;

	if (node->reader.number > 0 || (eflags & EXEC_FLAG_EXPLAIN_ONLY))
		return;
	lead(node, has_all_parameters);
	if (node->sublink != 0 && estate->es_epq_active == NULL)
		execution->leaders = lappend(execution->leaders, node);
}

static TupleTableSlot *
execute(CustomScanState *css)
{
	return read_run(&((SharedSample *) css)->reader);
}

static void
end(CustomScanState *css)
{
	SampleRuns *runs = &((SharedSample *) css)->runs;

	if (runs->rows != NULL)
		tuplestore_end(runs->rows);
	if (css->ss.ps.state->es_epq_active == NULL)
		draw_store_close(runs->store);
	ExecEndNode(runs->plan);
}

static void
rescan(CustomScanState *css)
{
	SharedSample *node = (SharedSample *) css;

	node->reader.has_started = false;
	node->reader.has_changed |= css->ss.ps.chgParam != NULL;
	if (css->ss.ps.chgParam != NULL)
		UpdateChangedParamSet(node->runs.plan, css->ss.ps.chgParam);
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
