/*
 * release_pins.c
 *	  Has a plan that was left half way let go of its pages.
 *
 * A Sort reads its input to the end, so an open cursor over it holds no pin and
 * keeps no VACUUM waiting.  An attempt's joins stop at their first match.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/relscan.h"
#include "access/tableam.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/tuplestore.h"

#include "workarounds/release_pins.h"

/* A rescan would take keys from a row that is gone.  The node reopens it. */
static void
close_index_scan(IndexScanDesc *scan, ScanState *state)
{
	ExecClearTuple(state->ss_ScanTupleSlot);
	if (*scan)
		index_endscan(*scan);
	*scan = NULL;
}

static void
close_index_only_scan(IndexOnlyScanState *scan)
{
	close_index_scan(&scan->ioss_ScanDesc, &scan->ss);
	if (BufferIsValid(scan->ioss_VMBuffer))
		ReleaseBuffer(scan->ioss_VMBuffer);
	scan->ioss_VMBuffer = InvalidBuffer;
}

/* It would resume its child, so it must start over. */
static void
forget_material(MaterialState *material, const Bitmapset *parameters)
{
	PlanState *child = outerPlanState(material);

	if (!material->tuplestorestate || material->eof_underlying)
		return;

	/* A parameter from a joined row is gone, and the next will restart it. */
	if (!bms_is_subset(child->plan->extParam, parameters))
		return;
	ExecClearTuple(material->ss.ps.ps_ResultTupleSlot);
	tuplestore_end(material->tuplestorestate);
	material->tuplestorestate = NULL;
	ExecReScan(child);
}

static void
release_below(PlanState *plan, const Bitmapset *parameters)
{
	ScanState *scan = (ScanState *) plan;

	if (!plan)
		return;

	check_stack_depth();
	switch (nodeTag(plan))
	{
		case T_IndexScanState:
			close_index_scan(&((IndexScanState *) plan)->iss_ScanDesc, scan);
			break;
		case T_IndexOnlyScanState:
			close_index_only_scan((IndexOnlyScanState *) plan);
			break;
		case T_SeqScanState:
		case T_BitmapHeapScanState:
		case T_TidScanState:
		case T_TidRangeScanState:
			if (scan->ss_currentScanDesc)
				table_rescan(scan->ss_currentScanDesc, NULL);
			ExecClearTuple(scan->ss_ScanTupleSlot);
			break;
		case T_MaterialState:
			forget_material((MaterialState *) plan, parameters);
			break;
		case T_AppendState:
			for (int i = 0; i < ((AppendState *) plan)->as_nplans; i++)
				release_below(((AppendState *) plan)->appendplans[i],
							  parameters);
			break;
		case T_MergeAppendState:
			for (int i = 0; i < ((MergeAppendState *) plan)->ms_nplans; i++)
				release_below(((MergeAppendState *) plan)->mergeplans[i],
							  parameters);
			break;
		case T_SubqueryScanState:
			release_below(((SubqueryScanState *) plan)->subplan, parameters);
			break;
		default:
			break;
	}
	release_below(outerPlanState(plan), parameters);
	release_below(innerPlanState(plan), parameters);
}

void
release_pins(PlanState *plan)
{
	release_below(plan, plan->plan->extParam);
}
