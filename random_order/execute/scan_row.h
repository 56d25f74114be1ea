/*
 * scan_row.h
 *	  How a custom scan hands on a row of its child.
 *
 * Not by ExecScan(): in the recheck of an outer query's row, these nodes must
 * run as ever.
 */
#ifndef RANDOM_ORDER_EXECUTE_SCAN_ROW_H
#define RANDOM_ORDER_EXECUTE_SCAN_ROW_H

#include "executor/executor.h"

#include "support/columns.h"

/* Expressions above are compiled for a virtual slot, whatever the child's. */
static inline TupleTableSlot *
store_scan_row(CustomScanState *css, TupleTableSlot *row)
{
	TupleTableSlot *own = css->ss.ss_ScanTupleSlot;

	copy_columns(own, row, own->tts_tupleDescriptor->natts);
	return ExecStoreVirtualTuple(own);
}

static inline TupleTableSlot *
project_scan_row(CustomScanState *css, TupleTableSlot *own)
{
	if (!css->ss.ps.ps_ProjInfo)
		return own;
	ResetExprContext(css->ss.ps.ps_ExprContext);
	css->ss.ps.ps_ExprContext->ecxt_scantuple = own;
	return ExecProject(css->ss.ps.ps_ProjInfo);
}

#endif
