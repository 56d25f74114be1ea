/*
 * explain_child.c
 *	  Lets EXPLAIN ANALYZE say what a sample scan did.
 *
 * A sampling method has no EXPLAIN callback, and before PostgreSQL 18 there is
 * no hook for one.  A custom scan has one, but over every sample scan it would
 * change released plans and cost time for each row.  So an instrumented scan
 * gets one as a child, which is in no plan, and is shown but never run.
 */
#include "postgres.h"

#include "executor/executor.h"
#include "nodes/extensible.h"

#include "workarounds/explain_child.h"

typedef struct ExplainChild
{
	CustomScanState css;
	CustomExecMethods methods;
	ExplainCallback explain;
	void *arg;
} ExplainChild;

static void
begin(CustomScanState *css, EState *estate, int eflags)
{
}

static void
explain_child(CustomScanState *css, List *ancestors, ExplainState *es)
{
	ExplainChild *child = (ExplainChild *) css;

	child->explain(child->arg, es);
}

static Node *
create_state(CustomScan *plan)
{
	ExplainChild *child =
		(ExplainChild *) newNode(sizeof(ExplainChild), T_CustomScanState);

	child->methods =
		(CustomExecMethods){.CustomName = plan->methods->CustomName,
							.BeginCustomScan = begin,
							.ExplainCustomScan = explain_child};
	child->css.methods = &child->methods;
	return (Node *) child;
}

PlanState *
add_explain_child(ScanState *scan, const char *name, ExplainCallback explain,
				  void *arg)
{
	CustomScanMethods *methods = palloc(sizeof(CustomScanMethods));
	CustomScan *plan = makeNode(CustomScan);
	ExplainChild *child;

	*methods = (CustomScanMethods){name, create_state};
	plan->methods = methods;
	child = (ExplainChild *) ExecInitNode(&plan->scan.plan, scan->ps.state, 0);
	child->explain = explain;
	child->arg = arg;
	return outerPlanState(scan) = &child->css.ss.ps;
}
