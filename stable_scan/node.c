/*
 * node.c
 *	  The Stable Scan plan node.
 *
 * Wanted: the rows of a table whose stable_random(key, seed) lies between two
 * bounds, perhaps in the order of that value.  The node fetches the entries
 * that listing.c gives it, and the server applies every condition to them, the
 * bounds too.  If that proves too dear, the ordinary plan gives the rows above
 * the last value that was returned.  So estimates can change only the time.
 */
#include "postgres.h"

#include <math.h>

#include "access/tableam.h"
#include "commands/explain.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "stable_scan/listing.h"
#include "stable_scan/node.h"
#include "stable_scan/remainder.h"
#include "support/columns.h"
#include "support/compat.h"
#include "support/notes.h"

typedef enum Stage
{
	NOT_STARTED,
	LISTING,
	FALLEN_BACK,
	FINISHED
} Stage;

typedef struct StableScan
{
	CustomScanState css;
	StableNotes notes;
	List *arguments; /* by StableArgument */

	Stage stage;
	Budget budget;
	Entries unfetched;
	double last_returned; /* value; 0 before the first row */

	/* NULL if the plan is only explained */
	Listing *listing;
	IndexFetchTableData *fetches;
	Remainder *remainder;

	ListingCounts counts;
	uint64 fallbacks;
} StableScan;

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	StableScan *node = (StableScan *) css;
	CustomScan *plan = (CustomScan *) css->ss.ps.plan;

	unpack_notes(plan->custom_private, &node->notes, sizeof(StableNotes));
	adopt_scan_slot(css, &TTSOpsBufferHeapTuple);

	/* The ordinary plan's rows come in another kind of slot. */
	css->ss.ps.resultopsset = true;
	css->ss.ps.resultopsfixed = false;

	node->arguments = ExecInitExprList(plan->custom_exprs, &css->ss.ps);
	css->custom_ps =
		list_make1(ExecInitNode(linitial(plan->custom_plans), estate, eflags));
	if (eflags & EXEC_FLAG_EXPLAIN_ONLY)
		return;

	node->listing =
		listing_open(&css->ss, node->notes.index, &node->budget, &node->counts);
	node->fetches = begin_row_fetches(css->ss.ss_currentRelation);
	node->remainder =
		remainder_create(linitial(css->custom_ps), node->notes.ordered);
}

static NullableDatum
evaluate(StableScan *node, StableArgument argument)
{
	NullableDatum result;

	result.value = ExecEvalExprSwitchContext(
		list_nth(node->arguments, argument), node->css.ss.ps.ps_ExprContext,
		&result.isnull);
	return result;
}

/* NaN if no row can pass: for a null, or a lower bound that is NaN itself. */
static double
evaluate_bound(StableScan *node, StableArgument argument)
{
	NullableDatum bound = evaluate(node, argument);

	return bound.isnull ? NAN : DatumGetFloat8(bound.value);
}

static double
rows_by_limit(StableScan *node)
{
	NullableDatum limit = evaluate(node, STABLE_LIMIT);
	NullableDatum offset = evaluate(node, STABLE_OFFSET);

	if (limit.isnull)
		return 0;
	return (double) DatumGetInt64(limit.value) +
		   (offset.isnull ? 0 : (double) DatumGetInt64(offset.value));
}

static void
fall_back(StableScan *node)
{
	double missing = node->budget.rows_by_limit - node->budget.returned;

	listing_stop(node->listing);
	table_index_fetch_reset(node->fetches);

	/* A tie-breaker above will read all the rows of the value given up on. */
	remainder_start(node->remainder, node->last_returned,
					missing > 0 ? missing + node->unfetched.count : 0);
	node->stage = FALLEN_BACK;
	node->fallbacks++;
}

static void
start(StableScan *node)
{
	NullableDatum seed = evaluate(node, STABLE_SEED);
	Budget *budget = &node->budget;

	node->last_returned = 0;
	node->unfetched.count = 0;
	*budget = open_budget(
		&node->notes, evaluate_bound(node, STABLE_LOWER_BOUND),
		evaluate_bound(node, STABLE_UPPER_BOUND), rows_by_limit(node));

	/* A NaN fails the comparison too. */
	if (!(budget->lower <= budget->upper) ||
		(seed.isnull && node->notes.bounded))
		node->stage = FINISHED;
	else if (seed.isnull || !may_begin(budget) ||
			 !listing_has_every_row(node->listing))
		fall_back(node);
	else
	{
		listing_start(node->listing, DatumGetInt64(seed.value));
		node->stage = LISTING;
	}
}

/* A snapshot sees at most one version in the chain that an entry leads to. */
static bool
fetch_row(StableScan *node)
{
	ScanState *scan = &node->css.ss;
	double before = pages_touched();
	bool continues_chain = false;
	bool found = table_index_fetch_tuple(
		node->fetches, node->unfetched.addresses++, scan->ps.state->es_snapshot,
		scan->ss_ScanTupleSlot, &continues_chain, NULL);

	node->unfetched.count--;
	node->budget.fetched++;
	node->budget.heap_pages += pages_touched() - before;
	return found;
}

static int
count_pages(const Entries *entries)
{
	const ItemPointerData *addresses = entries->addresses;
	int pages = 0;

	for (int i = 0; i < entries->count; i++)
		pages += i == 0 || ItemPointerGetBlockNumber(&addresses[i]) !=
							   ItemPointerGetBlockNumber(&addresses[i - 1]);
	return pages;
}

/* Only here may it give up: a fallback cannot part the rows of one value. */
static void
go_to_next_value(StableScan *node)
{
	Listed listed = listing_next(node->listing, &node->unfetched);

	if (listed == LISTED_ALL)
		node->stage = FINISHED;
	else if (listed == LISTED_TOO_DEARLY ||
			 !may_fetch(&node->budget, count_pages(&node->unfetched)))
		fall_back(node);
}

static TupleTableSlot *
next_listed_row(ScanState *scan)
{
	StableScan *node = (StableScan *) scan;

	if (node->stage == NOT_STARTED)
		start(node);
	while (node->stage == LISTING)
	{
		CHECK_FOR_INTERRUPTS();
		if (node->unfetched.count == 0)
			go_to_next_value(node);
		else if (fetch_row(node))
			return scan->ss_ScanTupleSlot;
	}
	return ExecClearTuple(scan->ss_ScanTupleSlot);
}

/* The node has no condition that the server does not check itself. */
static bool
recheck(ScanState *scan, TupleTableSlot *row)
{
	return true;
}

static TupleTableSlot *
next_remaining_row(StableScan *node)
{
	ScanState *scan = &node->css.ss;
	TupleTableSlot *current = ExecClearTuple(scan->ss_ScanTupleSlot);
	TupleTableSlot *result = ExecClearTuple(scan->ps.ps_ResultTupleSlot);
	ItemPointerData address;
	TupleTableSlot *row = remainder_next(node->remainder, &address);

	if (row == NULL)
	{
		node->stage = FINISHED;
		return NULL;
	}

	/* WHERE CURRENT OF looks here for the row's address. */
	ExecStoreAllNullTuple(current);
	current->tts_tid = address;
	current->tts_tableOid = RelationGetRelid(scan->ss_currentRelation);

	copy_columns(result, row, result->tts_tupleDescriptor->natts);
	return ExecStoreVirtualTuple(result);
}

static TupleTableSlot *
execute(CustomScanState *css)
{
	StableScan *node = (StableScan *) css;

	if (node->stage != FALLEN_BACK)
	{
		TupleTableSlot *row = ExecScan(&css->ss, next_listed_row, recheck);

		if (!TupIsNull(row))
		{
			node->budget.returned++;
			node->last_returned = node->budget.position;
			return row;
		}
	}
	return node->stage == FALLEN_BACK ? next_remaining_row(node) : NULL;
}

static void
end(CustomScanState *css)
{
	StableScan *node = (StableScan *) css;

	if (node->listing)
	{
		table_index_fetch_end(node->fetches);
		listing_close(node->listing);
		remainder_stop(node->remainder);
	}
	ExecEndNode(linitial(css->custom_ps));
}

/* The ordinary plan is rescanned only if it is needed again. */
static void
rescan(CustomScanState *css)
{
	((StableScan *) css)->stage = NOT_STARTED;
	ExecScanReScan(&css->ss);
	if (css->ss.ps.chgParam)
		UpdateChangedParamSet(linitial(css->custom_ps), css->ss.ps.chgParam);
}

static void
explain(CustomScanState *css, List *ancestors, ExplainState *es)
{
	StableScan *node = (StableScan *) css;
	const char *index = get_rel_name(node->notes.index);

	ExplainPropertyText("Index Name", index ? index : "?", es);
	if (!es->analyze)
		return;
	ExplainPropertyUInteger("Keys Looked Up", NULL, node->counts.lookups, es);
	ExplainPropertyUInteger("Index Passes", NULL, node->counts.passes, es);
	ExplainPropertyUInteger("Fallbacks", NULL, node->fallbacks, es);
}

static const CustomExecMethods exec_methods = {
	.CustomName = "Stable Scan",
	.BeginCustomScan = begin,
	.ExecCustomScan = execute,
	.EndCustomScan = end,
	.ReScanCustomScan = rescan,
	.ExplainCustomScan = explain,
};

static Node *
create_state(CustomScan *plan)
{
	StableScan *node = palloc0(sizeof(StableScan));

	NodeSetTag(node, T_CustomScanState);
	node->css.methods = &exec_methods;
	request_scan_slot(&node->css, &TTSOpsBufferHeapTuple);
	return (Node *) node;
}

const CustomScanMethods stable_scan_methods = {
	.CustomName = "Stable Scan",
	.CreateCustomScanState = create_state,
};
