/*
 * random_order_node.c
 *	  The Random Order plan node: stands in for rows sorted by random().
 *
 * It has two children.  The attempt looks for the rows wanted, and nothing is
 * returned until it has them all.  If it gives up, what it found is discarded
 * and the ordinary plan runs.
 */
#include "postgres.h"

#include "commands/explain.h"
#include "common/int.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"
#include "utils/tuplestore.h"

#include "frames/frame.h"
#include "random_order/execute/driver_node.h"
#include "random_order/execute/random_order_node.h"
#include "random_order/execute/scan_row.h"
#include "random_order/seeding.h"
#include "workarounds/release_pins.h"

#define NO_BOUND (-1)

/* Where the next row comes from. */
typedef enum Source
{
	SOURCE_UNDECIDED,
	SOURCE_STORE,
	SOURCE_FALLBACK, /* the ordinary plan, with its keys replaced */
	SOURCE_ORDINARY	 /* the ordinary plan, as if this node were not there */
} Source;

typedef struct RandomOrder
{
	CustomScanState css;
	OrderNotes notes;
	PlanState *attempt; /* NULL if it was planned for a seeded connection */
	PlanState *ordinary;
	List *bound_terms;
	bool replays;  /* on a rescan with the same parameters */
	bool backward; /* may it be read so? */

	Source source;
	Bitmapset *varying; /* the parameters that have ever changed */
	bool ordinary_has_run;
	int64 ordinary_rows_left;
	MemoryContext draw_context;
	VisibleKeys keys;

	Tuplestorestate *store; /* NULL if there is nothing to replay */
	TupleTableSlot *stored_row;
	int64 stored_bound;

	SearchCounts counts;
	uint64 fallbacks;
} RandomOrder;

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	RandomOrder *node = (RandomOrder *) css;
	CustomScan *plan = (CustomScan *) css->ss.ps.plan;

	unpack_notes(plan->custom_private, &node->notes, sizeof(OrderNotes));
	if (list_length(plan->custom_plans) > 1)
	{
		node->attempt =
			ExecInitNode(linitial(plan->custom_plans), estate,
						 eflags & ~(EXEC_FLAG_REWIND | EXEC_FLAG_BACKWARD));
		css->custom_ps = list_make1(node->attempt);
	}
	node->ordinary = ExecInitNode(llast(plan->custom_plans), estate, eflags);
	css->custom_ps = lappend(css->custom_ps, node->ordinary);

	node->bound_terms =
		ExecInitExprList(lsecond(plan->custom_private), &css->ss.ps);
	node->backward = (eflags & EXEC_FLAG_BACKWARD) != 0;
	node->replays = !node->notes.like_a_sort || node->backward ||
					(eflags & EXEC_FLAG_REWIND);
	node->draw_context = AllocSetContextCreate(
		CurrentMemoryContext, "random order", ALLOCSET_DEFAULT_SIZES);
	node->stored_row = ExecInitExtraTupleSlot(
		estate, css->ss.ss_ScanTupleSlot->tts_tupleDescriptor,
		&TTSOpsMinimalTuple);
}

/* The most rows that the nodes above will take. */
static int64
evaluate_bound(RandomOrder *node)
{
	int64 bound = 0;
	ListCell *cell;

	foreach (cell, node->bound_terms)
	{
		bool isnull;
		Datum term = ExecEvalExprSwitchContext(
			lfirst(cell), node->css.ss.ps.ps_ExprContext, &isnull);

		/* LIMIT NULL is no limit, and OFFSET NULL no offset. */
		if (isnull && foreach_current_index(cell) > 0)
			continue;
		if (isnull || DatumGetInt64(term) < 0 ||
			pg_add_s64_overflow(bound, DatumGetInt64(term), &bound))
			return NO_BOUND;
	}
	return bound > 0 ? bound : NO_BOUND;
}

static const char *
reason_to_stand_aside(const RandomOrder *node)
{
	if (must_follow_seed())
		return "random() has been seeded";
	if (!node->attempt || random_order_mode == RANDOM_ORDER_OFF)
		return "planned under another setting";
	if (!driver_suits_transaction(find_driver(node->attempt)))
		return "isolation level";
	return NULL;
}

static void
start_ordinary_plan(RandomOrder *node, int64 bound)
{
	ExecSetTupleBound(bound, node->ordinary);
	if (node->ordinary_has_run && node->ordinary->chgParam == NULL)
		ExecReScan(node->ordinary);
	node->ordinary_has_run = true;
	node->ordinary_rows_left =
		bound == NO_BOUND || node->backward ? PG_INT64_MAX : bound;
}

/* A window looks ahead, which a bounded Sort would take for an error. */
static TupleTableSlot *
next_from_ordinary(RandomOrder *node)
{
	return node->ordinary_rows_left-- > 0 ? ExecProcNode(node->ordinary) : NULL;
}

static TupleTableSlot *
with_key(RandomOrder *node, TupleTableSlot *row, double key)
{
	TupleTableSlot *own = store_scan_row(&node->css, row);
	MemoryContext caller = MemoryContextSwitchTo(
		node->css.ss.ps.ps_ExprContext->ecxt_per_tuple_memory);

	own->tts_values[node->notes.key_column] = Float8GetDatum(key);
	own->tts_isnull[node->notes.key_column] = false;
	MemoryContextSwitchTo(caller);
	return own;
}

static TupleTableSlot *
next_from_fallback(RandomOrder *node)
{
	TupleTableSlot *row = next_from_ordinary(node);
	bool isnull;
	Datum key;

	if (TupIsNull(row))
		return NULL;
	key = slot_getattr(row, node->notes.key_column + 1, &isnull);
	return with_key(node, row, keys_replace(&node->keys, DatumGetFloat8(key)));
}

static void
forget_draw(RandomOrder *node)
{
	ExecClearTuple(node->stored_row);
	if (node->store)
		tuplestore_end(node->store);
	node->store = NULL;
	MemoryContextReset(node->draw_context);
}

/* From random() itself, so that under "always" setseed() repeats the order. */
static uint64
random_bits(void)
{
	double fraction = DatumGetFloat8(OidFunctionCall0(F_RANDOM));

	return (uint64) (fraction * 0x1p52);
}

/* Fills the store, and returns false if it gave up. */
static bool
make_attempt(RandomOrder *node, int64 bound)
{
	Driver *driver = find_driver(node->attempt);
	MemoryContext caller = MemoryContextSwitchTo(node->draw_context);
	SearchRequest request = {
		.wanted = bound, .keys = &node->keys, .counts = &node->counts};
	uint64 seed = random_bits();
	TupleTableSlot *row;
	double key;
	bool gave_up;

	rng_seed(&request.rng, seed, random_bits());
	keys_init(&node->keys, &request.rng, node->notes.descending);
	node->store = tuplestore_begin_heap(node->backward, false, work_mem);
	node->stored_bound = bound;
	request.context = AllocSetContextCreate(
		node->draw_context, "random order search", ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(caller);

	driver_start(driver, &request);
	while (bound-- > 0 &&
		   (row = driver_next_match(driver, node->attempt, &key)))
		tuplestore_puttupleslot(node->store, with_key(node, row, key));
	gave_up = driver_stop(driver);

	release_pins(node->attempt);
	MemoryContextDelete(request.context);
	return !gave_up;
}

static Source
fall_back(RandomOrder *node, int64 bound)
{
	TupleTableSlot *row;

	node->fallbacks++;
	tuplestore_clear(node->store);
	start_ordinary_plan(node, bound);
	if (!node->replays)
		return SOURCE_FALLBACK;

	while (bound-- > 0 && (row = next_from_fallback(node)))
		tuplestore_puttupleslot(node->store, row);
	return SOURCE_STORE;
}

static Source
choose_source(RandomOrder *node)
{
	int64 bound = evaluate_bound(node);
	ListCell *cell;

	if (node->store && bound != NO_BOUND && bound <= node->stored_bound)
	{
		tuplestore_rescan(node->store);
		return SOURCE_STORE;
	}

	forget_draw(node);
	if (bound == NO_BOUND || reason_to_stand_aside(node))
	{
		start_ordinary_plan(node, bound);
		return SOURCE_ORDINARY;
	}

	/* The children share subplans; one may have used up the other's flag. */
	foreach (cell, node->css.custom_ps)
		UpdateChangedParamSet(lfirst(cell), node->varying);
	return make_attempt(node, bound) ? SOURCE_STORE : fall_back(node, bound);
}

static TupleTableSlot *
execute(CustomScanState *css)
{
	RandomOrder *node = (RandomOrder *) css;
	TupleTableSlot *row = node->stored_row;

	ResetExprContext(css->ss.ps.ps_ExprContext);
	if (node->source == SOURCE_UNDECIDED)
		node->source = choose_source(node);

	if (node->source == SOURCE_FALLBACK)
	{
		row = next_from_fallback(node);
		return row ? project_scan_row(css, row) : NULL;
	}
	if (node->source == SOURCE_ORDINARY)
		row = next_from_ordinary(node);
	else
		tuplestore_gettupleslot(
			node->store, ScanDirectionIsForward(css->ss.ps.state->es_direction),
			false, row);
	return TupIsNull(row) ? NULL
						  : project_scan_row(css, store_scan_row(css, row));
}

static void
end(CustomScanState *css)
{
	ListCell *cell;

	forget_draw((RandomOrder *) css);
	foreach (cell, css->custom_ps)
		ExecEndNode(lfirst(cell));
}

static void
rescan(CustomScanState *css)
{
	RandomOrder *node = (RandomOrder *) css;
	ListCell *cell;

	node->source = SOURCE_UNDECIDED;
	node->varying = bms_add_members(node->varying, css->ss.ps.chgParam);
	if (css->ss.ps.chgParam || !node->replays)
		forget_draw(node);
	if (css->ss.ps.chgParam)
		foreach (cell, css->custom_ps)
			UpdateChangedParamSet(lfirst(cell), css->ss.ps.chgParam);
}

static void
explain(CustomScanState *css, List *ancestors, ExplainState *es)
{
	RandomOrder *node = (RandomOrder *) css;
	const char *reason = reason_to_stand_aside(node);
	List *frames = frame_names(node->counts.frames);

	if (reason)
		ExplainPropertyText("Stands Aside", reason, es);
	if (!es->analyze || reason)
		return;

	if (frames || es->format != EXPLAIN_FORMAT_TEXT)
		ExplainPropertyList("Frame", frames, es);
	ExplainPropertyUInteger("Slots Probed", NULL, node->counts.slots_probed,
							es);
	ExplainPropertyUInteger("Rows Matched", NULL, node->counts.rows_matched,
							es);
	ExplainPropertyUInteger("Fallbacks", NULL, node->fallbacks, es);

	/* Programs written for 1.0 look for this name. */
	if (es->format != EXPLAIN_FORMAT_TEXT)
		ExplainPropertyUInteger("Sequential Passes", NULL, node->fallbacks, es);
}

static const CustomExecMethods exec_methods = {
	.CustomName = "Random Order",
	.BeginCustomScan = begin,
	.ExecCustomScan = execute,
	.EndCustomScan = end,
	.ReScanCustomScan = rescan,
	.ExplainCustomScan = explain,
};

static Node *
create_state(CustomScan *plan)
{
	RandomOrder *node = palloc0(sizeof(RandomOrder));

	NodeSetTag(node, T_CustomScanState);
	node->css.methods = &exec_methods;
	return (Node *) node;
}

const CustomScanMethods random_order_plan_methods = {
	.CustomName = "Random Order",
	.CreateCustomScanState = create_state,
};
