/*
 * other_extension.c
 *	  Stands in for other extensions that use the same planner hooks.
 *
 * It has its way with tables by their names:
 *
 *	late*		its children are added late, and only those not pruned
 *	packed*		its scan is replaced by one that makes up rows
 *	fickle*		the same, but only in a query with a condition on it
 *	choosy*		it refuses a sample scan
 *
 * other_extension.rude names a hook that is not passed on: "paths" or "both".
 */
#include "postgres.h"

#include "fmgr.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "support/compat.h"
#include "t/hooks/other_extension.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);

static planner_hook_type previous_planner;
static set_rel_pathlist_hook_type previous_pathlist_hook;
static create_upper_paths_hook_type previous_upper_hook;

static bool
is_named(const RangeTblEntry *rte, const char *prefix)
{
	return rte->rtekind == RTE_RELATION &&
		   strncmp(get_rel_name(rte->relid), prefix, strlen(prefix)) == 0;
}

static bool
is_rude(const char *how)
{
	const char *setting = GetConfigOption("other_extension.rude", true, false);

	return setting && strcmp(setting, how) == 0;
}

static bool
find_late_tables(Node *node, void *context)
{
	if (node == NULL)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, find_late_tables, context,
								 QTW_EXAMINE_RTES_BEFORE);
	if (!IsA(node, RangeTblEntry))
		return expression_tree_walker(node, find_late_tables, context);

	if (is_named((RangeTblEntry *) node, "late"))
		hide_children((RangeTblEntry *) node);
	return false;
}

static PlannedStmt *
see_query(Query *query, const char *text, int options,
		  ParamListInfo parameters MORE_PLANNER_PARAMETERS)
{
	find_late_tables((Node *) query, NULL);
	return (previous_planner ? previous_planner : standard_planner)(
		query, text, options, parameters MORE_PLANNER_ARGUMENTS);
}

static void
see_relation(PlannerInfo *root, RelOptInfo *rel, Index rti, RangeTblEntry *rte)
{
	elog(DEBUG1, "saw a relation");
	expand_if_hidden(root, rel, rte);
	if (previous_pathlist_hook && !is_rude("paths") && !is_rude("both"))
		previous_pathlist_hook(root, rel, rti, rte);

	if (is_named(rte, "choosy") && rte->tablesample)
		elog(ERROR, "sample scans are not supported");
	if (!IS_DUMMY_REL(rel) &&
		(is_named(rte, "packed") ||
		 (is_named(rte, "fickle") && rel->baserestrictinfo != NIL)))
		replace_scan(rel);
}

static void
see_stage(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input_rel,
		  RelOptInfo *output_rel, void *extra)
{
	if (stage == UPPERREL_FINAL)
		elog(DEBUG1, "saw the final stage");
	if (previous_upper_hook && !is_rude("both"))
		previous_upper_hook(root, stage, input_rel, output_rel, extra);
}

void
_PG_init(void)
{
	previous_planner = planner_hook;
	planner_hook = see_query;
	previous_pathlist_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = see_relation;
	previous_upper_hook = create_upper_paths_hook;
	create_upper_paths_hook = see_stage;
}
