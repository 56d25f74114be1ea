/*
 * citus_warning.c
 *	  Warns of a Citus statement that has loaded the library too late.
 *
 * Unless it is preloaded, the planner loads it when it first costs a call.  By
 * then Citus has put aside the copy of the statement that it will plan.
 */
#include "postgres.h"

#include "one_call/citus/citus_warning.h"
#include "one_call/recognize/sample_calls.h"
#include "support/citus.h"

static bool must_warn = true;

void
note_planned_in_time(void)
{
	must_warn = false;
}

/*	SELECT ... FROM distributed JOIN (SELECT reservoir_sample(...) ...) s */
void
warn_if_too_late_for_citus(PlannerInfo *root)
{
	Query *level = root->parse;
	bool distributed = false;
	bool may_repeat;

	if (!must_warn || own_calls(level, CALL_MAYBE_UNSEEDED) == NIL)
		return;

	/* Citus runs a subquery first if it makes one group of all its rows. */
	may_repeat = root->parent_root != NULL &&
				 (level->groupClause != NIL || !level->hasAggs);
	for (; root != NULL; root = root->parent_root)
	{
		ListCell *cell;

		distributed |= uses_citus_table(root->parse);
		may_repeat |= writes_to_replicas(root->parse);
		foreach (cell, root->parse->cteList)
			may_repeat |= lfirst_node(CommonTableExpr, cell)->ctematerialized ==
						  CTEMaterializeNever;
	}
	if (!distributed || !may_repeat)
		return;

	must_warn = false;
	ereport(WARNING,
			errmsg("Citus may draw one call on several shards or replicas"),
			errdetail("vitter_tsm was loaded after planning had begun."),
			errhint("Add vitter_tsm to shared_preload_libraries, after "
					"citus, on every node."));
}
