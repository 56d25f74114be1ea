/*
 * pathlist.c
 *	  The changes to a relation's paths that add_path() cannot make.
 *
 * add_path() keeps the cheaper path and frees the other.  But Shared Sample and
 * a late pass must win whatever they cost, or the sample is wrong.  And after
 * setseed() Random Order must win at exactly its child's cost: any discount
 * could change the plan around it, and with that the rows that the seed gives.
 *
 * The planner replaces paths in the same way when it puts a projection on top:
 * see apply_scanjoin_target_to_paths().
 */
#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"

#include "workarounds/pathlist.h"

/* Each in its place, so that the planner still picks as it would have. */
void
wrap_paths(PlannerInfo *root, RelOptInfo *rel, PathWrapper wrap, void *arg)
{
	ListCell *cell;

	foreach (cell, rel->pathlist)
	{
		Path *wrapped = wrap(root, lfirst(cell), arg);

		if (wrapped)
			lfirst(cell) = wrapped;
	}
}

void
discard_paths(RelOptInfo *rel)
{
	rel->pathlist = rel->ppilist = NIL;
	discard_parallel_paths(rel);
}

void
discard_parallel_paths(RelOptInfo *rel)
{
	rel->consider_parallel = false;
	rel->partial_pathlist = NIL;
}

void
set_path_rows(RelOptInfo *rel, double rows)
{
	ListCell *cell;

	foreach (cell, rel->pathlist)
		((Path *) lfirst(cell))->rows = rows;
}

static void
scale_rows(List *paths, double factor)
{
	ListCell *cell;

	foreach (cell, paths)
	{
		Path *path = lfirst(cell);

		path->rows = path->param_info ? path->param_info->ppi_rows
									  : clamp_row_est(path->rows * factor);
	}
}

/* No hook comes between a table's conditions and its size. */
void
estimate_rows_again(PlannerInfo *root, RelOptInfo *rel)
{
	double before = rel->rows;
	ListCell *cell;

	rel->rows = clamp_row_est(
		rel->tuples * clauselist_selectivity(root, rel->baserestrictinfo, 0,
											 JOIN_INNER, NULL));
	foreach (cell, rel->ppilist)
	{
		ParamPathInfo *info = lfirst(cell);

		info->ppi_rows =
			get_parameterized_baserel_size(root, rel, info->ppi_clauses);
	}
	scale_rows(rel->pathlist, rel->rows / before);
	scale_rows(rel->partial_pathlist, rel->rows / before);

	for (RelOptInfo *parent = rel; IS_OTHER_REL(parent);)
	{
		parent = find_base_rel(
			root, (int) root->append_rel_array[parent->relid]->parent_relid);
		parent->rows = clamp_row_est(parent->rows + rel->rows - before);
	}
}
