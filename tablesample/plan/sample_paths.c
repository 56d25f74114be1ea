/*
 * sample_paths.c
 *	  Planning TABLESAMPLE VITTER.
 *
 * These hooks need no preloading.  The library is loaded when the clause is
 * parsed or, from a view, when the first scan is sized; and the planner sizes
 * all the tables of a query level before it makes paths for any.  That is in
 * time even for a table that needs one pass: see late_pass.c.
 */
#include "postgres.h"

#include <math.h>

#include "access/table.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "costs/constants.h"
#include "frames/slot_space.h"
#include "support/heaps.h"
#include "one_call/recognize/sample_calls.h"
#include "support/citus.h"
#include "support/other_extensions.h"
#include "tablesample/plan/late_pass.h"
#include "tablesample/plan/sample_paths.h"
#include "tablesample/plan/sampled_tree.h"
#include "tablesample/recognize/direct_access.h"
#include "workarounds/node_numbers.h"
#include "workarounds/pathlist.h"

static bool
estimate_argument(PlannerInfo *root, List *arguments, Datum *value)
{
	Const *known =
		(Const *) estimate_expression_value(root, linitial(arguments));

	if (!IsA(known, Const) || known->constisnull)
		return false;
	*value = known->constvalue;
	return true;
}

static SampledTree *
add_scan(PlannerInfo *root, RelOptInfo *rel)
{
	SampledTree *tree = sampled_tree_of(root, rel);

	/* Another extension might scan an index instead, and return every row. */
	if (others_make_paths())
		rel->indexlist = NIL;
	tree->scans++;
	return tree;
}

/*
 *	FROM orders TABLESAMPLE VITTER(100)
 *
 * Each table of a tree is charged its part of the rows and of the probes.
 */
void
estimate_by_rows(PlannerInfo *root, RelOptInfo *rel, List *arguments,
				 BlockNumber *pages, double *tuples)
{
	SampledTree *tree = add_scan(root, rel);
	double n = DEFAULT_SAMPLE_SIZE;
	double fraction;
	double probes;
	Datum value;

	if (estimate_argument(root, arguments, &value))
		n = (double) Max(DatumGetInt64(value), 0);
	fraction = Min(n / Max(tree->tuples, 1), 1);
	probes = fraction * rel->pages * SLOTS_PER_BLOCK;

	*tuples = fraction * rel->tuples;
	*pages = (BlockNumber) Min(ceil(probes + *tuples), rel->pages);
}

/*
 *	FROM orders TABLESAMPLE VITTER_PERCENT(0.5)
 *
 * Every page is read, to count.
 */
void
estimate_by_percent(PlannerInfo *root, RelOptInfo *rel, List *arguments,
					BlockNumber *pages, double *tuples)
{
	double percent = DEFAULT_PERCENT;
	Datum value;

	add_scan(root, rel);
	if (estimate_argument(root, arguments, &value))
		percent = DatumGetFloat8(
			DirectFunctionCall1(numeric_float8_no_overflow, value));
	if (isnan(percent) || percent < 0 || percent > 100)
		percent = DEFAULT_PERCENT;

	*tuples = percent / 100 * rel->tuples;
	*pages = rel->pages;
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

	set_path_rows(rel, Max(rows, 1.0 / tree->scans));
}

static bool
is_stored_otherwise(const RangeTblEntry *rte)
{
	Relation table = table_open(rte->relid, NoLock);
	bool is_other = has_other_access_method(table->rd_rel);

	table_close(table, NoLock);
	return is_other;
}

/*
 * Another extension supplies rows of this heap, but has not done so here, and
 * nor would it in a pass.  TimescaleDB takes a chunk that an inlined function
 * names for ONLY that chunk, and leaves out its compressed rows.
 */
static bool
is_overlooked(const RelOptInfo *rel, const RangeTblEntry *rte)
{
	return !rte->inh && !is_stored_otherwise(rte) &&
		   paths_only_sample(rel->pathlist);
}

/*
 * A clause that was not seen before planning may turn out to need one pass.
 * That takes the table's rel, which is NULL once it has been joined.
 */
static void
prepare_late_clause(PlannerInfo *root, RelOptInfo *rel, SampledTree *tree)
{
	RangeTblEntry *rte = planner_rt_fetch(tree->named, root);
	const char *obstacle;

	if (tree->prepared || entry_number(rte) > 0)
		return;
	tree->prepared = true;

	obstacle = obstacle_to_direct_access(rte->relid, tree->expanded);
	if (!obstacle)
		return;

	/* Citus sends its own copy of the query to the shards. */
	if (!rel || is_citus_table(rte->relid) || is_overlooked(rel, rte))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("planning had begun before the sample of table \"%s\" "
					   "was found",
					   get_rel_name(rte->relid)),
				errdetail_internal("%s", obstacle),
				errhint("Add vitter_tsm to shared_preload_libraries or "
						"session_preload_libraries. If the clause is in an SQL "
						"function, declare that VOLATILE."));

	plan_late_pass(root, rel, obstacle);
	tree->one_pass = true;
}

static void
finish_tree(PlannerInfo *root, SampledTree *tree)
{
	if (tree->finished || tree->one_pass)
		return;
	if (tree->expanded)
		sampled_tree_record(root, tree);
	tree->finished = true;
}

/*
 *	SELECT ... FROM columnar_table TABLESAMPLE VITTER(100)
 *
 * Another access method may refuse a sample scan, as Citus's columnar does.
 * Its table will be read in one pass, so it need not hear of the clause.
 */
TableSampleClause *
hide_clause_if_not_heap(RangeTblEntry *rte)
{
	TableSampleClause *clause = rte->tablesample;

	if (!is_our_sample(rte) || !is_stored_otherwise(rte))
		return NULL;
	rte->tablesample = NULL;
	return clause;
}

/*
 *	SELECT ... FROM orders TABLESAMPLE VITTER(100)
 *
 * PostgreSQL has made the Sample Scan paths.  This comes for each partition,
 * and last for the table that the query names.
 */
void
finish_sampled_rel(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *rte)
{
	SampledTree *tree = sampled_tree_of(root, rel);
	bool is_named = rel->relid == tree->named;

	if (IS_DUMMY_REL(rel))
		return;
	if (rte->inh)
		rel->rows = clamp_row_est(((Path *) linitial(rel->pathlist))->rows);
	else if (!is_named)
		unround_rows(root, rel, tree);
	if (!is_named)
		return;

	prepare_late_clause(root, rel, tree);
	if (rte->inh)
		finish_tree(root, tree);
}

/*
 *	SELECT ... FROM hypertable TABLESAMPLE VITTER(100)
 *
 * Another extension may add children or replace paths after
 * finish_sampled_rel().  By the end of the query level it has done so.
 */
void
check_sampled_rels(PlannerInfo *root)
{
	for (int rti = 1; rti < root->simple_rel_array_size; rti++)
	{
		RelOptInfo *rel = root->simple_rel_array[rti];
		RangeTblEntry *rte = root->simple_rte_array[rti];
		SampledTree *tree;

		if (!rel || !IS_SIMPLE_REL(rel) || !is_our_sample(rte) ||
			IS_DUMMY_REL(rel))
			continue;

		tree = sampled_tree_of(root, rel);
		prepare_late_clause(root, NULL, tree);
		finish_tree(root, tree);
		if (tree->one_pass && rti != (int) tree->named)
			continue;
		if (!paths_only_sample(rel->pathlist) ||
			!paths_only_sample(rel->partial_pathlist))
			ereport(
				ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("cannot sample table \"%s\"", get_rel_name(rte->relid)),
				errdetail("Its sample scan was replaced, by another "
						  "extension or because the table changed "
						  "during planning."),
				errhint("Use ORDER BY random() LIMIT n, or "
						"reservoir_rows()."));
	}
}
