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
