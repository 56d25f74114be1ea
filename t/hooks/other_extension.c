/*
 * other_extension.c
 *	  Stands in for another extension that uses the same planner hooks.
 */
#include "postgres.h"

#include "fmgr.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "utils/guc.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);

static set_rel_pathlist_hook_type previous_pathlist_hook;
static create_upper_paths_hook_type previous_upper_hook;

static void
see_relation(PlannerInfo *root, RelOptInfo *rel, Index rti, RangeTblEntry *rte)
{
	elog(NOTICE, "saw a relation");
	if (previous_pathlist_hook &&
		!GetConfigOption("other_extension.rude", true, false))
		previous_pathlist_hook(root, rel, rti, rte);
}

static void
see_stage(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input_rel,
		  RelOptInfo *output_rel, void *extra)
{
	if (stage == UPPERREL_FINAL)
		elog(NOTICE, "saw the final stage");
	if (previous_upper_hook)
		previous_upper_hook(root, stage, input_rel, output_rel, extra);
}

void
_PG_init(void)
{
	previous_pathlist_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = see_relation;
	previous_upper_hook = create_upper_paths_hook;
	create_upper_paths_hook = see_stage;
}
