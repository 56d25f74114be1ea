/*
 * heap_rows.c
 *	  The plan node that reads one table for the Random Order node above it.
 *
 * It is an ordinary scan node, so the server gives it the table's filter, with
 * row security in the right order, and the projection to the parent's columns.
 * Only the choice of the next row is not its own.
 */
#include "postgres.h"

#include "access/tableam.h"
#include "executor/executor.h"
#include "miscadmin.h"

#include "random_order/heap_rows.h"
#include "support/compat.h"

/* What to do when the executor next asks for a row. */
typedef enum Request
{
	REQUEST_MUSTER,
	REQUEST_FETCH,
	REQUEST_NEXT
} Request;

struct HeapRows
{
	CustomScanState css;
	Request request;
	ItemPointerData address;
	bool reached;
};

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	adopt_heap_scan_slot(css);
}

/* Returns the row in the scan slot if it passes the filter. */
static TupleTableSlot *
accept_row(ScanState *scan)
{
	ExprContext *econtext = scan->ps.ps_ExprContext;

	ResetExprContext(econtext);
	econtext->ecxt_scantuple = scan->ss_ScanTupleSlot;
	if (!ExecQual(scan->ps.qual, econtext))
	{
		InstrCountFiltered1(scan, 1);
		return NULL;
	}
	return scan->ps.ps_ProjInfo ? ExecProject(scan->ps.ps_ProjInfo)
								: scan->ss_ScanTupleSlot;
}

static TupleTableSlot *
fetch_row(HeapRows *node)
{
	ScanState *scan = &node->css.ss;

	if (!table_tuple_fetch_row_version(scan->ss_currentRelation, &node->address,
									   scan->ps.state->es_snapshot,
									   scan->ss_ScanTupleSlot))
		elog(ERROR, "a sampled row of \"%s\" is no longer visible",
			 RelationGetRelationName(scan->ss_currentRelation));
	return accept_row(scan);
}

static TupleTableSlot *
next_row(ScanState *scan)
{
	/* Not synchronized: a seed gives one order only from one starting block. */
	if (!scan->ss_currentScanDesc)
		scan->ss_currentScanDesc = table_beginscan_strat(
			scan->ss_currentRelation, scan->ps.state->es_snapshot, 0, NULL,
			true, false);

	while (table_scan_getnextslot(scan->ss_currentScanDesc,
								  ForwardScanDirection, scan->ss_ScanTupleSlot))
	{
		TupleTableSlot *row = accept_row(scan);

		if (row)
			return row;
		CHECK_FOR_INTERRUPTS();
	}
	return NULL;
}

static TupleTableSlot *
execute(CustomScanState *css)
{
	HeapRows *node = (HeapRows *) css;
	TupleTableSlot *row = NULL;

	switch (node->request)
	{
		case REQUEST_MUSTER:
			node->reached = true;
			break;
		case REQUEST_FETCH:
			row = fetch_row(node);
			break;
		case REQUEST_NEXT:
			row = next_row(&css->ss);
			break;
	}
	node->request = REQUEST_MUSTER;
	return row;
}

static void
release(CustomScanState *css)
{
	ExecClearTuple(css->ss.ss_ScanTupleSlot);
	if (css->ss.ss_currentScanDesc)
		table_endscan(css->ss.ss_currentScanDesc);
	css->ss.ss_currentScanDesc = NULL;
}

static const CustomExecMethods exec_methods = {
	.CustomName = "Random Order Rows",
	.BeginCustomScan = begin,
	.ExecCustomScan = execute,
	.EndCustomScan = release,
	.ReScanCustomScan = release,
};

static Node *
create_state(CustomScan *plan)
{
	HeapRows *node = palloc0(sizeof(HeapRows));

	NodeSetTag(node, T_CustomScanState);
	node->css.methods = &exec_methods;
	request_heap_scan_slot(&node->css);
	return (Node *) node;
}

const CustomScanMethods heap_rows_plan_methods = {
	.CustomName = "Random Order Rows",
	.CreateCustomScanState = create_state,
};

/* Between the two kinds of node the planner puts only Append and Result. */
static List *
collect_reached(PlanState *plan, List *nodes)
{
	HeapRows *node = (HeapRows *) plan;

	if (IsA(plan, AppendState))
	{
		AppendState *append = (AppendState *) plan;

		for (int i = 0; i < append->as_nplans; i++)
			nodes = collect_reached(append->appendplans[i], nodes);
		return nodes;
	}
	if (IsA(plan, ResultState) && outerPlanState(plan))
		return collect_reached(outerPlanState(plan), nodes);
	if (!IsA(plan, CustomScanState) || node->css.methods != &exec_methods)
		elog(ERROR, "unexpected node type %d under Random Order",
			 (int) nodeTag(plan));

	if (node->reached)
		nodes = lappend(nodes, node);
	node->reached = false;
	return nodes;
}

/* This leaves run-time pruning and one-time filters to the server's nodes. */
List *
heap_rows_muster(PlanState *plan)
{
	TupleTableSlot *row = ExecProcNode(plan);

	if (!TupIsNull(row))
		elog(ERROR, "unexpected row under Random Order");
	return collect_reached(plan, NIL);
}

Relation
heap_rows_relation(const HeapRows *node)
{
	return node->css.ss.ss_currentRelation;
}

TupleTableSlot *
heap_rows_fetch(HeapRows *node, ItemPointerData address)
{
	node->request = REQUEST_FETCH;
	node->address = address;
	return ExecProcNode(&node->css.ss.ps);
}

TupleTableSlot *
heap_rows_next(HeapRows *node, ItemPointer address)
{
	TupleTableSlot *row;

	node->request = REQUEST_NEXT;
	row = ExecProcNode(&node->css.ss.ps);
	*address = node->css.ss.ss_ScanTupleSlot->tts_tid;
	return row;
}

void
heap_rows_release(HeapRows *node)
{
	release(&node->css);
}
