/*
 * one_pass_node.c
 *	  The plan node that presents the rows of a late pass as the table's own.
 */
#include "postgres.h"

#include "executor/executor.h"

#include "tablesample/execute/one_pass_node.h"

#define NODE_NAME "One Pass"

static void
begin_scan(CustomScanState *node, EState *estate, int eflags)
{
	Plan *drawn = linitial(((CustomScan *) node->ss.ps.plan)->custom_plans);

	node->custom_ps = list_make1(ExecInitNode(drawn, estate, eflags));
}

/* Also the recheck after a concurrent update, which the CTE Scan sees to. */
static bool
fetch_row(ScanState *node, TupleTableSlot *slot)
{
	TupleTableSlot *row =
		ExecProcNode(linitial(((CustomScanState *) node)->custom_ps));

	if (TupIsNull(row))
		return false;
	ExecCopySlot(slot, row);
	return true;
}

static TupleTableSlot *
next_row(ScanState *node)
{
	return fetch_row(node, node->ss_ScanTupleSlot) ? node->ss_ScanTupleSlot
												   : NULL;
}

static TupleTableSlot *
run_scan(CustomScanState *node)
{
	return ExecScan(&node->ss, next_row, fetch_row);
}

static void
rewind_scan(CustomScanState *node)
{
	ExecReScan(linitial(node->custom_ps));
}

static void
end_scan(CustomScanState *node)
{
	ExecEndNode(linitial(node->custom_ps));
}

static const CustomExecMethods exec_methods = {.CustomName = NODE_NAME,
											   .BeginCustomScan = begin_scan,
											   .ExecCustomScan = run_scan,
											   .ReScanCustomScan = rewind_scan,
											   .EndCustomScan = end_scan};

static Node *
create_state(CustomScan *plan)
{
	CustomScanState *state = makeNode(CustomScanState);

	state->methods = &exec_methods;
	return (Node *) state;
}

const CustomScanMethods one_pass_plan_methods = {
	.CustomName = NODE_NAME, .CreateCustomScanState = create_state};
