/*
 * random_order_node.c
 *	  The Random Order plan node: stands in for a scan sorted by random().
 */
#include "postgres.h"

#include "commands/explain.h"
#include "common/int.h"
#include "executor/executor.h"
#include "utils/fmgroids.h"
#include "utils/memutils.h"

#include "random_order/heap_rows.h"
#include "random_order/random_order_node.h"
#include "random_order/row_shuffle.h"
#include "support/compat.h"

typedef struct RandomOrder
{
	CustomScanState css;
	List *bound_terms;
	bool rewinds; /* would a Sort here replay its rows? */
	ShuffleCounts counts;

	/* Fixes the order; kept for a replay. */
	MemoryContext order_context;
	List *sources;
	SlotSpace *space;
	Rng rng;

	RowShuffle *shuffle;
} RandomOrder;

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	RandomOrder *node = (RandomOrder *) css;
	CustomScan *plan = (CustomScan *) css->ss.ps.plan;

	css->custom_ps =
		list_make1(ExecInitNode(linitial(plan->custom_plans), estate, eflags));
	node->bound_terms = ExecInitExprList(plan->custom_exprs, &css->ss.ps);
	node->rewinds = (eflags & EXEC_FLAG_REWIND) != 0;
	node->order_context = AllocSetContextCreate(
		CurrentMemoryContext, "random order slots", ALLOCSET_SMALL_SIZES);
}

/* From random() itself, so that setseed() repeats the order. */
static uint64
random_bits(void)
{
	double fraction = DatumGetFloat8(OidFunctionCall0(F_RANDOM));

	return (uint64) (fraction * 0x1p52);
}

static void
choose_order(RandomOrder *node)
{
	List *sources = heap_rows_muster(linitial(node->css.custom_ps));
	MemoryContext caller = MemoryContextSwitchTo(node->order_context);
	uint64 seed = random_bits();
	List *heaps = NIL;
	ListCell *cell;

	foreach (cell, sources)
		heaps = lappend(heaps, heap_rows_relation(lfirst(cell)));
	node->sources = list_copy(sources);
	list_free(sources);

	node->space =
		slot_space_create(heaps, node->css.ss.ps.state->es_snapshot, false);
	rng_seed(&node->rng, seed, random_bits());
	MemoryContextSwitchTo(caller);
}

/* The most rows that the Limit above will take, or 0 if that is not known. */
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

		if (isnull || pg_add_s64_overflow(bound, DatumGetInt64(term), &bound))
			return 0;
	}
	return bound;
}

/* Not ExecScan(): in the recheck of an outer query's row, this runs as ever. */
static TupleTableSlot *
execute(CustomScanState *css)
{
	RandomOrder *node = (RandomOrder *) css;
	TupleTableSlot *row = css->ss.ss_ScanTupleSlot;
	ProjectionInfo *projection = css->ss.ps.ps_ProjInfo;

	ResetExprContext(css->ss.ps.ps_ExprContext);
	if (!node->space)
		choose_order(node);
	if (!node->shuffle)
		node->shuffle = row_shuffle_begin(node->sources, node->space, node->rng,
										  evaluate_bound(node), &node->counts);

	/* The projection is compiled for a virtual slot, whatever the source's. */
	row_shuffle_next(node->shuffle, row);
	if (TTS_EMPTY(row) || !projection)
		return row;
	css->ss.ps.ps_ExprContext->ecxt_scantuple = row;
	return ExecProject(projection);
}

static void
end_shuffle(RandomOrder *node)
{
	if (node->shuffle)
		row_shuffle_end(node->shuffle);
	node->shuffle = NULL;
}

static void
end(CustomScanState *css)
{
	end_shuffle((RandomOrder *) css);
	ExecEndNode(linitial(css->custom_ps));
}

/*
 * Like the Sort that it replaces: on the inner side of a nested loop it gives
 * every outer row the same rows, and with new parameters it draws new ones.
 */
static void
rescan(CustomScanState *css)
{
	RandomOrder *node = (RandomOrder *) css;
	PlanState *child = linitial(css->custom_ps);

	end_shuffle(node);
	if (node->rewinds && css->ss.ps.chgParam == NULL)
		return;

	MemoryContextReset(node->order_context);
	node->sources = NIL;
	node->space = NULL;

	if (css->ss.ps.chgParam != NULL)
		UpdateChangedParamSet(child, css->ss.ps.chgParam);
	if (child->chgParam == NULL)
		ExecReScan(child);
}

static void
explain(CustomScanState *css, List *ancestors, ExplainState *es)
{
	const ShuffleCounts *counts = &((RandomOrder *) css)->counts;

	if (!es->analyze)
		return;
	ExplainPropertyUInteger("Slots Probed", NULL, counts->slots_probed, es);
	ExplainPropertyUInteger("Rows Matched", NULL, counts->rows_matched, es);
	ExplainPropertyUInteger("Sequential Passes", NULL,
							counts->sequential_passes, es);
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
