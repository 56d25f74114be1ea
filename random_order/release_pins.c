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
#include "utils/tuplestore.h"

#include "random_order/release_pins.h"

/* Not ExecReScan(), which would evaluate keys from a row that is gone. */
static void
restart_index_scan(IndexScanDesc scan, ScanState *state)
{
	if (scan)
		index_rescan(scan, NULL, scan->numberOfKeys, NULL,
					 scan->numberOfOrderBys);
	ExecClearTuple(state->ss_ScanTupleSlot);
}

static void
forget_material(MaterialState *material)
{
	if (!material->tuplestorestate)
		return;
	ExecClearTuple(material->ss.ps.ps_ResultTupleSlot);
	tuplestore_end(material->tuplestorestate);
	material->tuplestorestate = NULL;
	ExecReScan(outerPlanState(material));
}

void
release_pins(PlanState *plan)
{
	if (!plan)
		return;

	check_stack_depth();
	switch (nodeTag(plan))
	{
		case T_IndexScanState:
			restart_index_scan(((IndexScanState *) plan)->iss_ScanDesc,
							   (ScanState *) plan);
			break;
		case T_IndexOnlyScanState:
			restart_index_scan(((IndexOnlyScanState *) plan)->ioss_ScanDesc,
							   (ScanState *) plan);
			break;
		case T_SeqScanState:
		case T_BitmapHeapScanState:
		case T_TidScanState:
			if (((ScanState *) plan)->ss_currentScanDesc)
				table_rescan(((ScanState *) plan)->ss_currentScanDesc, NULL);
			ExecClearTuple(((ScanState *) plan)->ss_ScanTupleSlot);
			break;
		case T_MaterialState:
			/* It would resume its child, so it must start over. */
			if (!((MaterialState *) plan)->eof_underlying)
				forget_material((MaterialState *) plan);
			break;
		case T_AppendState:
			for (int i = 0; i < ((AppendState *) plan)->as_nplans; i++)
				release_pins(((AppendState *) plan)->appendplans[i]);
			break;
		case T_SubqueryScanState:
			release_pins(((SubqueryScanState *) plan)->subplan);
			break;
		case T_NestLoopState:
		case T_ResultState:
		case T_LimitState:
		case T_AggState:
			release_pins(outerPlanState(plan));
			release_pins(innerPlanState(plan));
			break;
		default:
			break;
	}
}
