/*
 * rows_node.c
 *	  The plan node that filters the rows of one table of the driver.
 *
 * It is an ordinary scan node, so the server gives it the table's filter, with
 * row security in the right order, and the projection to the parent's columns.
 * Only the choice of the next row is not its own.  Its child, if it has one, is
 * the index part of a bitmap scan for the same filter.
 */
#include "postgres.h"

#include "access/amapi.h"
#include "catalog/pg_am_d.h"
#include "executor/executor.h"
#include "storage/lmgr.h"
#include "utils/rel.h"

#include "frames/btree/btree_frame.h"
#include "frames/btree/ends.h"
#include "frames/index_entries.h"
#include "random_order/execute/rows_node.h"
#include "support/compat.h"

struct RowsNode
{
	CustomScanState css;
	TableNotes notes;
	HeapTuple offered; /* NULL while the unpruned tables are listed */
	bool reached;
};

/* The ordinary plan may not need these indexes, and would then not wait. */
static bool
try_to_lock_indexes(Plan *plan)
{
	ListCell *cell;

	if (IsA(plan, BitmapIndexScan))
		return ConditionalLockRelationOid(((BitmapIndexScan *) plan)->indexid,
										  AccessShareLock);
	foreach (cell, IsA(plan, BitmapAnd) ? ((BitmapAnd *) plan)->bitmapplans
										: castNode(BitmapOr, plan)->bitmapplans)
		if (!try_to_lock_indexes(lfirst(cell)))
			return false;
	return true;
}

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	CustomScan *plan = (CustomScan *) css->ss.ps.plan;

	unpack_notes(plan->custom_private, &((RowsNode *) css)->notes,
				 sizeof(TableNotes));
	adopt_scan_slot(css, &TTSOpsHeapTuple);
	if (plan->custom_plans && try_to_lock_indexes(linitial(plan->custom_plans)))
		css->custom_ps = list_make1(
			ExecInitNode(linitial(plan->custom_plans), estate, eflags));
}

static TupleTableSlot *
execute(CustomScanState *css)
{
	RowsNode *node = (RowsNode *) css;
	ScanState *scan = &css->ss;
	HeapTuple row = node->offered;

	if (!row)
	{
		node->reached = true;
		return NULL;
	}

	node->offered = NULL;
	ExecStoreHeapTuple(row, scan->ss_ScanTupleSlot, false);
	scan->ss_ScanTupleSlot->tts_tableOid = row->t_tableOid;
	ResetExprContext(scan->ps.ps_ExprContext);
	scan->ps.ps_ExprContext->ecxt_scantuple = scan->ss_ScanTupleSlot;
	if (!ExecQual(scan->ps.qual, scan->ps.ps_ExprContext))
	{
		InstrCountFiltered1(scan, 1);
		return NULL;
	}
	return scan->ps.ps_ProjInfo ? ExecProject(scan->ps.ps_ProjInfo)
								: scan->ss_ScanTupleSlot;
}

static void
end(CustomScanState *css)
{
	if (css->custom_ps)
		ExecEndNode(linitial(css->custom_ps));
}

static void
rescan(CustomScanState *css)
{
	if (css->custom_ps && css->ss.ps.chgParam)
		UpdateChangedParamSet(linitial(css->custom_ps), css->ss.ps.chgParam);
}

static const CustomExecMethods exec_methods = {
	.CustomName = "Random Order Rows",
	.BeginCustomScan = begin,
	.ExecCustomScan = execute,
	.EndCustomScan = end,
	.ReScanCustomScan = rescan,
};

static Node *
create_state(CustomScan *plan)
{
	RowsNode *node = palloc0(sizeof(RowsNode));

	NodeSetTag(node, T_CustomScanState);
	node->css.methods = &exec_methods;
	request_scan_slot(&node->css, &TTSOpsHeapTuple);
	return (Node *) node;
}

const CustomScanMethods rows_plan_methods = {
	.CustomName = "Random Order Rows",
	.CreateCustomScanState = create_state,
};

/* Between the two kinds of node the planner puts only Append and Result. */
static List *
collect_reached(PlanState *plan, List *nodes)
{
	RowsNode *node = (RowsNode *) plan;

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
list_unpruned_tables(PlanState *plan)
{
	TupleTableSlot *row = ExecProcNode(plan);

	if (!TupIsNull(row))
		elog(ERROR, "unexpected row under Random Order");
	return collect_reached(plan, NIL);
}

Relation
rows_node_relation(const RowsNode *node)
{
	return node->css.ss.ss_currentRelation;
}

const TableNotes *
rows_node_notes(const RowsNode *node)
{
	return &node->notes;
}

TupleTableSlot *
rows_node_filter(RowsNode *node, HeapTuple row)
{
	node->offered = row;
	return ExecProcNode(&node->css.ss.ps);
}

bool
rows_node_has_index(const RowsNode *node)
{
	return node->css.custom_ps != NIL;
}

bool
rows_node_can_stop_pass(const RowsNode *node)
{
	BitmapIndexScanState *scan = linitial(node->css.custom_ps);

	return IsA(scan, BitmapIndexScanState) && scan->biss_NumArrayKeys == 0 &&
		   scan->biss_RelationDesc->rd_indam->amgettuple;
}

bool
rows_node_has_ends(const RowsNode *node)
{
	BitmapIndexScanState *scan;

	if (!rows_node_has_index(node) || !rows_node_can_stop_pass(node))
		return false;
	scan = linitial(node->css.custom_ps);
	return scan->biss_RelationDesc->rd_rel->relam == BTREE_AM_OID &&
		   condition_has_ends(scan->biss_RelationDesc, scan->biss_ScanKeys,
							  scan->biss_NumScanKeys);
}

static void
evaluate_keys(PlanState *index)
{
	MemoryContext caller = MemoryContextSwitchTo(index->state->es_query_cxt);

	ExecReScan(index);
	MemoryContextSwitchTo(caller);
}

Frame *
rows_node_btree_frame(RowsNode *node, SlotSpace *space, const HeapExtent *heap)
{
	BitmapIndexScanState *scan = linitial(node->css.custom_ps);

	evaluate_keys(&scan->ss.ps);
	return btree_frame_create(space, heap, scan->biss_RelationDesc,
							  scan->biss_ScanKeys, scan->biss_NumScanKeys);
}

/* Without a bitmap, which cannot be cut short and is lossy when large. */
static bool
list_one_by_one(BitmapIndexScanState *scan, Frame *frame, double max_slots)
{
	bool complete;

	if (scan->ss.ps.instrument)
		InstrStartNode(scan->ss.ps.instrument);
	complete =
		entries_frame_scan(frame, scan->biss_RelationDesc, scan->biss_ScanKeys,
						   scan->biss_NumScanKeys, max_slots);
	if (scan->ss.ps.instrument)
		InstrStopNode(scan->ss.ps.instrument, (double) frame->nslots);
	return complete;
}

bool
rows_node_list_entries(RowsNode *node, Frame *frame, double max_slots)
{
	PlanState *index = linitial(node->css.custom_ps);
	MemoryContext caller;
	TIDBitmap *bitmap;
	bool complete;

	evaluate_keys(index);
	if (rows_node_can_stop_pass(node))
		return list_one_by_one((BitmapIndexScanState *) index, frame,
							   max_slots);

	caller = MemoryContextSwitchTo(index->state->es_query_cxt);
	bitmap = (TIDBitmap *) MultiExecProcNode(index);
	MemoryContextSwitchTo(caller);
	complete = entries_frame_read_bitmap(frame, bitmap, max_slots);
	tbm_free(bitmap);
	return complete;
}
