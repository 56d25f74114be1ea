/*
 * packed_scan.c
 *	  A scan of rows that are not in their table's heap, like compressed ones.
 *
 * The table has one column, an integer.  It gets the values from -1 to -1000.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/extensible.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"

#include "t/hooks/other_extension.h"

#define PACKED_ROWS 1000

typedef struct PackedScan
{
	CustomScanState css;
	int returned;
} PackedScan;

static void
begin_scan(CustomScanState *node, EState *estate, int eflags)
{
}

static TupleTableSlot *
next_row(ScanState *node)
{
	PackedScan *scan = (PackedScan *) node;
	TupleTableSlot *slot = ExecClearTuple(node->ss_ScanTupleSlot);

	if (scan->returned == PACKED_ROWS)
		return slot;
	slot->tts_values[0] = Int32GetDatum(-++scan->returned);
	slot->tts_isnull[0] = false;
	return ExecStoreVirtualTuple(slot);
}

static TupleTableSlot *
run_scan(CustomScanState *node)
{
	return ExecScan(&node->ss, next_row, NULL);
}

static void
rewind_scan(CustomScanState *node)
{
	((PackedScan *) node)->returned = 0;
}

static const CustomExecMethods exec_methods = {.CustomName = "Packed",
											   .BeginCustomScan = begin_scan,
											   .ExecCustomScan = run_scan,
											   .EndCustomScan = rewind_scan,
											   .ReScanCustomScan = rewind_scan};

static Node *
create_state(CustomScan *plan)
{
	PackedScan *scan = palloc0(sizeof(PackedScan));

	NodeSetTag(scan, T_CustomScanState);
	scan->css.methods = &exec_methods;
	return (Node *) scan;
}

static const CustomScanMethods scan_methods = {
	.CustomName = "Packed", .CreateCustomScanState = create_state};

static Plan *
create_plan(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *tlist,
			List *clauses, List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.plan.targetlist = tlist;
	plan->scan.plan.qual = extract_actual_clauses(clauses, false);
	plan->scan.scanrelid = rel->relid;
	plan->methods = &scan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {.CustomName = "Packed",
											   .PlanCustomPath = create_plan};

void
replace_scan(RelOptInfo *rel)
{
	CustomPath *path = makeNode(CustomPath);

	path->path.pathtype = T_CustomScan;
	path->path.parent = rel;
	path->path.pathtarget = rel->reltarget;
	path->path.rows = path->path.total_cost = PACKED_ROWS;
	path->methods = &path_methods;

	rel->pathlist = rel->partial_pathlist = NIL;
	add_path(rel, &path->path);
}
