/*
 * late_expansion.c
 *	  Plans a parent as a plain table, and adds its children afterwards.
 *
 * The planner's list of children is left without those that were pruned.
 */
#include "postgres.h"

#include "access/tsmapi.h"
#include "catalog/pg_inherits.h"
#include "optimizer/appendinfo.h"
#include "optimizer/cost.h"
#include "optimizer/inherit.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"

#include "t/hooks/other_extension.h"

void
hide_children(RangeTblEntry *rte)
{
	if (rte->inh && has_subclass(rte->relid))
	{
		rte->inh = false;
		rte->ctename = "hidden children";
	}
}

static void
plan_child(PlannerInfo *root, RelOptInfo *child, RangeTblEntry *rte)
{
	TableSampleClause *clause = rte->tablesample;

	if (clause)
	{
		BlockNumber pages;
		double tuples;

		GetTsmRoutine(clause->tsmhandler)
			->SampleScanGetSampleSize(root, child, clause->args, &pages,
									  &tuples);
		child->pages = pages;
		child->tuples = tuples;
	}
	set_baserel_size_estimates(root, child);
	add_path(child, clause ? create_samplescan_path(root, child, NULL)
						   : create_seqscan_path(root, child, NULL, 0));
	set_rel_pathlist_hook(root, child, child->relid, rte);
	set_cheapest(child);
}

void
expand_if_hidden(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *rte)
{
	List *children = NIL;
	ListCell *cell;

	if (rte->rtekind != RTE_RELATION || !rte->ctename)
		return;

	rte->ctename = NULL;
	rte->inh = true;
	expand_inherited_rtentry(root, rel, rte, rel->relid);

	foreach (cell, root->append_rel_list)
	{
		AppendRelInfo *link = lfirst(cell);
		RelOptInfo *child = root->simple_rel_array[link->child_relid];

		if (link->parent_relid != rel->relid)
			continue;
		if (IS_DUMMY_REL(child) ||
			relation_excluded_by_constraints(
				root, child, root->simple_rte_array[child->relid]))
		{
			mark_dummy_rel(child);
			root->append_rel_list =
				foreach_delete_current(root->append_rel_list, cell);
			continue;
		}
		child->reltarget->exprs = (List *) adjust_appendrel_attrs(
			root, (Node *) rel->reltarget->exprs, 1, &link);
		children = lappend(children, child);
	}

	rel->rows = 0;
	foreach (cell, children)
	{
		RelOptInfo *child = lfirst(cell);

		plan_child(root, child, root->simple_rte_array[child->relid]);
		rel->rows += child->rows;
	}
	rel->pathlist = rel->partial_pathlist = NIL;
	rel->consider_parallel = false;
	add_paths_to_append_rel(root, rel, children);
}
