/*
 * driver_node.c
 *	  The plan node that feeds an attempt the driver's rows, one for each scan.
 *
 * Each row of the driver gives one row of the result at most, so a random
 * order of the first is a random order of the second.  The attempt is scanned
 * anew for each, which ties every result to its slot and key, and keeps an
 * aggregate from reading into the next group.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/table.h"
#include "access/xact.h"
#include "executor/executor.h"
#include "utils/rel.h"

#include "frames/index_survey.h"
#include "random_order/execute/driver_node.h"
#include "random_order/execute/rows_node.h"
#include "random_order/execute/scan_row.h"

struct Driver
{
	CustomScanState css;
	DriverNotes notes;
	SearchRequest request;
	Search *search;
	bool armed;	   /* is the next call to look for a row? */
	bool gave_row; /* in the latest scan */
};

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
	CustomScan *plan = (CustomScan *) css->ss.ps.plan;

	unpack_notes(plan->custom_private, &((Driver *) css)->notes,
				 sizeof(DriverNotes));
	css->custom_ps =
		list_make1(ExecInitNode(linitial(plan->custom_plans), estate, eflags));
}

static void
begin_search(Driver *driver)
{
	PlanState *tables = linitial(driver->css.custom_ps);
	List *sources;

	if (tables->chgParam == NULL)
		ExecReScan(tables);
	sources = list_unpruned_tables(tables);
	driver->search = search_begin(&driver->request, sources,
								  tables->state->es_snapshot, &driver->notes);
	list_free(sources);
}

static TupleTableSlot *
execute(CustomScanState *css)
{
	Driver *driver = (Driver *) css;
	TupleTableSlot *row;

	if (!driver->armed)
		return NULL;
	driver->armed = false;

	if (!driver->search)
		begin_search(driver);
	row = search_next(driver->search);
	driver->gave_row = row != NULL;
	if (!row)
		return NULL;

	row = store_scan_row(css, row);
	ResetExprContext(css->ss.ps.ps_ExprContext);
	css->ss.ps.ps_ExprContext->ecxt_scantuple = row;
	if (ExecQual(css->ss.ps.qual, css->ss.ps.ps_ExprContext))
		return project_scan_row(css, row);
	InstrCountFiltered1(css, 1);
	return NULL;
}

static void
end(CustomScanState *css)
{
	ExecEndNode(linitial(css->custom_ps));
}

static void
rescan(CustomScanState *css)
{
	if (css->ss.ps.chgParam)
		UpdateChangedParamSet(linitial(css->custom_ps), css->ss.ps.chgParam);
}

static const CustomExecMethods exec_methods = {
	.CustomName = "Random Order Driver",
	.BeginCustomScan = begin,
	.ExecCustomScan = execute,
	.EndCustomScan = end,
	.ReScanCustomScan = rescan,
};

static Node *
create_state(CustomScan *plan)
{
	Driver *driver = palloc0(sizeof(Driver));

	NodeSetTag(driver, T_CustomScanState);
	driver->css.methods = &exec_methods;
	return (Node *) driver;
}

const CustomScanMethods driver_plan_methods = {
	.CustomName = "Random Order Driver",
	.CreateCustomScanState = create_state,
};

Driver *
find_driver(PlanState *attempt)
{
	for (PlanState *plan = attempt; plan; plan = outerPlanState(plan))
		if (IsA(plan, CustomScanState) &&
			((CustomScanState *) plan)->methods == &exec_methods)
			return (Driver *) plan;
	elog(ERROR, "Random Order has no driver");
}

static bool
is_unique_now(Oid index_oid, Snapshot snapshot)
{
	Relation index = open_index_if_free(index_oid);
	Relation table;
	bool unique;

	if (!index)
		return false;
	table = table_open(index->rd_index->indrelid, AccessShareLock);
	unique = is_unique_for_snapshot(table, index, snapshot);
	table_close(table, NoLock);
	index_close(index, AccessShareLock);
	return unique;
}

bool
driver_suits_transaction(const Driver *driver)
{
	const PlanState *self = &driver->css.ss.ps;
	List *unique_indexes = lsecond(((CustomScan *) self->plan)->custom_private);
	ListCell *cell;

	if (IsolationIsSerializable() && !driver->notes.locks_alike)
		return false;

	/* An old snapshot can see two rows with one key, where one was proved. */
	if (IsolationUsesXactSnapshot())
		foreach (cell, unique_indexes)
			if (!is_unique_now(lfirst_oid(cell), self->state->es_snapshot))
				return false;
	return true;
}

void
driver_start(Driver *driver, const SearchRequest *request)
{
	driver->request = *request;
	driver->search = NULL;
}

TupleTableSlot *
driver_next_match(Driver *driver, PlanState *attempt, double *key)
{
	do
	{
		TupleTableSlot *row;

		driver->armed = true;
		driver->gave_row = false;
		ExecReScan(attempt);
		row = ExecProcNode(attempt);
		if (!TupIsNull(row))
		{
			*key = search_note_match(driver->search);
			return row;
		}
	} while (driver->gave_row);
	return NULL;
}

bool
driver_stop(Driver *driver)
{
	Search *search = driver->search;

	/* A one-time filter may have kept the attempt from ever asking. */
	if (!search)
		return false;
	driver->search = NULL;
	search_end(search);
	return search_gave_up(search);
}
