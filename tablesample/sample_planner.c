/*
 * sample_planner.c
 *	  Planning TABLESAMPLE VITTER.
 *
 * The hook needs no preloading.  The library is loaded when the clause is
 * parsed or, from a view, when the first scan is sized; and the planner sizes
 * all the tables of a query level before it makes paths for any.
 */
#include "postgres.h"

#include <math.h>

#include "access/tsmapi.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"

#include "tablesample/sample_planner.h"
#include "tablesample/sampled_tree.h"
#include "frames/slot_space.h"

/* The guess for an n that is not known until the query runs. */
#define DEFAULT_SAMPLE_SIZE 1000

static set_rel_pathlist_hook_type previous_hook;

static double
estimate_n(PlannerInfo *root, Node *argument)
{
	Node *value = estimate_expression_value(root, argument);

	if (!IsA(value, Const) || ((Const *) value)->constisnull)
		return DEFAULT_SAMPLE_SIZE;
	return (double) Max(DatumGetInt64(((Const *) value)->constvalue), 0);
}

/* Each table is charged its share of the rows and of the probes. */
void
estimate_sample_size(PlannerInfo *root, RelOptInfo *rel, List *arguments,
					 BlockNumber *pages, double *tuples)
{
	SampledTree *tree = sampled_tree_of(root, rel);
	double n = estimate_n(root, linitial(arguments));
	double fraction = Min(n / Max(tree->tuples, 1), 1);
	double probes = fraction * rel->pages * SLOTS_PER_BLOCK;

	tree->scans++;
	*tuples = fraction * rel->tuples;
	*pages = (BlockNumber) Min(ceil(probes + *tuples), rel->pages);
}

/*
 * The planner rounds each table up to a whole row, which would make VITTER(10)
 * on 1,000 partitions 1,000 rows.  Only the sum needs to reach one.
 */
static void
unround_rows(PlannerInfo *root, RelOptInfo *rel, const SampledTree *tree)
{
	double rows =
		rel->tuples * clauselist_selectivity(root, rel->baserestrictinfo, 0,
											 JOIN_INNER, NULL);
	ListCell *cell;

	foreach (cell, rel->pathlist)
		((Path *) lfirst(cell))->rows = Max(rows, 1.0 / tree->scans);
}

static void
finish_sampled_rel(PlannerInfo *root, RelOptInfo *rel, Index rti,
				   RangeTblEntry *rte)
{
	SampledTree *tree;

	if (previous_hook)
		previous_hook(root, rel, rti, rte);

	if (rte->rtekind != RTE_RELATION || !rte->tablesample ||
		GetTsmRoutine(rte->tablesample->tsmhandler)->SampleScanGetSampleSize !=
			estimate_sample_size)
		return;

	/* This is also where a tree of nothing but foreign tables is refused. */
	tree = sampled_tree_of(root, rel);
	if (IS_DUMMY_REL(rel))
		return;

	if (rte->inh)
	{
		rel->rows = clamp_row_est(((Path *) linitial(rel->pathlist))->rows);
		if (rti == tree->named)
			sampled_tree_record(root, tree);
	}
	else if (rti != tree->named)
		unround_rows(root, rel, tree);
}

void
install_sample_planner(void)
{
	previous_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = finish_sampled_rel;
}
