/*
 * attempt_path.c
 *	  The path that finds the result for one row of a driver.
 *
 * A driver is a table such that each row of the result comes from exactly one
 * of its rows, and each of its rows gives at most one.  Either all the joins
 * that lead from it are to-one, or the query groups by its primary key.  In
 * "parent JOIN child" it is the child: the parent would favour small families.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/prep.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/typcache.h"

#include "random_order/plan/attempt_path.h"
#include "random_order/plan/driver_path.h"
#include "random_order/plan/join_route.h"
#include "support/query_levels.h"
#include "support/settings.h"
#include "support/tree_search.h"

/* An ordinary plan of fewer pages has nothing to gain. */
#define MIN_ORDINARY_PAGES 32

/* Of the ordinary cost, for work that a fallback would have to do again. */
#define MAX_STARTUP_SHARE (1.0 / 16)

/* A short lookup by the key of a join is not worth a long shot. */
#define SHORT_LOOKUP_PAGES 2000
#define LONG_SHOT 4

/* For a row of the driver, with a good frame. */
#define ROW_PAGES 4

typedef struct Candidate
{
	RelOptInfo *rel;
	List *tables;
	List *legs;
	OrdinaryWork work;
	double ordinary_pages;
	double try_pages;
	double miss_pages;
	double matches;
	double match_pages; /* by the planner's estimates */
} Candidate;

static bool
is_grouped(const PlannerInfo *root)
{
	return root->parse->groupClause || root->parse->hasAggs ||
		   root->hasHavingQual;
}

static bool
groups_by_primary_key(PlannerInfo *root, const RelOptInfo *rel)
{
	RangeTblEntry *rte = planner_rt_fetch(rel->relid, root);
	Bitmapset *columns = NULL;
	Bitmapset *primary_key;
	Oid constraint;
	ListCell *cell;

	/* A key says nothing of the rows that children add. */
	if (rte->inh && rte->relkind != RELKIND_PARTITIONED_TABLE)
		return false;

	foreach (cell, root->parse->groupClause)
	{
		SortGroupClause *clause = lfirst(cell);
		Var *key =
			(Var *) get_sortgroupclause_expr(clause, root->parse->targetList);

		/* ORDER BY with USING lends the groups another notion of equality. */
		if (IsA(key, Var) && key->varno == (int) rel->relid &&
			clause->eqop ==
				lookup_type_cache(key->vartype, TYPECACHE_EQ_OPR)->eq_opr)
			columns = bms_add_member(
				columns, key->varattno - FirstLowInvalidHeapAttributeNumber);
	}
	primary_key = get_primary_key_attnos(rte->relid, false, &constraint);
	return primary_key && bms_is_subset(primary_key, columns);
}

static bool
find_legs(PlannerInfo *root, Candidate *candidate)
{
	List *keys;

	if (!is_grouped(root))
		return find_join_route(root, candidate->rel, false, NULL,
							   &candidate->legs);

	/* The other keys must be settled before a join multiplies the row. */
	keys = get_sortgrouplist_exprs(root->parse->groupClause,
								   root->parse->targetList);
	return groups_by_primary_key(root, candidate->rel) &&
		   find_join_route(root, candidate->rel, true,
						   pull_varnos(root, (Node *) keys), &candidate->legs);
}

/* As if each row had a page of its own, and any parameter found many. */
static double
most_ordinary_pages(const Candidate *candidate)
{
	List *filter =
		extract_actual_clauses(candidate->rel->baserestrictinfo, false);
	bool is_unknown = nodes_of_type(filter, T_Param) != NIL;
	double pages = candidate->ordinary_pages;
	ListCell *cell;

	foreach (cell, candidate->work.driver_scans)
	{
		Path *scan = lfirst(cell);

		if (scan->pathtype != T_SeqScan)
			pages += is_unknown ? scan->parent->pages
								: Min(scan->parent->rows, scan->parent->pages);
	}
	return pages;
}

/* The planner's is too high if an index finds rows that are neighbours. */
static Cost
least_ordinary_cost(const Candidate *candidate, const Path *ordinary)
{
	const RelOptInfo *table = linitial(candidate->tables);
	double rows_per_page = table->tuples / Max(table->pages, 1);

	return Min(ordinary->total_cost,
			   candidate->ordinary_pages *
				   (seq_page_cost + rows_per_page * cpu_tuple_cost));
}

static Path *
path_of_subplan(PlannerInfo *root, const SubPlan *subplan)
{
	PlannerInfo *subroot = level_of_subplan(root, subplan);

	return fetch_upper_rel(subroot, UPPERREL_FINAL, NULL)->cheapest_total_path;
}

/* An EXISTS that the ordinary plan hashes once may be run for each try. */
static void
price_alternatives(PlannerInfo *root, Candidate *candidate,
				   const Path *ordinary)
{
	List *expressions =
		list_make3(root->parse->jointree, root->parse->havingQual,
				   ordinary->pathtarget->exprs);
	ListCell *cell;

	foreach (cell, nodes_of_type(expressions, T_AlternativeSubPlan))
	{
		List *subplans = lfirst_node(AlternativeSubPlan, cell)->subplans;
		Path *lookup = path_of_subplan(root, linitial(subplans));
		double hashed_pages =
			path_pages(path_of_subplan(root, lsecond(subplans)));

		candidate->try_pages += path_pages(lookup);
		candidate->miss_pages += pages_to_find_none(lookup);
		candidate->work.other_pages += hashed_pages;
		candidate->ordinary_pages += hashed_pages;
	}
}

/* Returns false if an attempt could not pay. */
static bool
price_candidate(PlannerInfo *root, Candidate *candidate, const Path *ordinary,
				double wanted)
{
	const RelOptInfo *rel = candidate->rel;
	Cost startup_cost =
		rel->baserestrictcost.startup + ordinary->pathtarget->cost.startup;
	Cost try_cost = 0;
	double rows = 1;
	ListCell *cell;

	candidate->work = divide_work(ordinary, rel);
	candidate->ordinary_pages = path_pages(ordinary);
	price_alternatives(root, candidate, ordinary);
	foreach (cell, candidate->legs)
	{
		JoinLeg *leg = lfirst(cell);

		/* A join may drop fewer rows than expected, so most of each counts. */
		candidate->try_pages += Max(rows, 0.5) * leg->pages;
		candidate->miss_pages = Max(candidate->miss_pages, leg->miss_pages);
		try_cost += rows * leg->cost;
		startup_cost += leg->startup_cost;
		rows *= leg->rows;
	}

	/* Work that reads no pages counts by its share of the cost. */
	candidate->try_pages =
		Max(candidate->try_pages, candidate->ordinary_pages * try_cost /
									  Max(ordinary->total_cost, 1));
	candidate->matches = ordinary->rows;
	candidate->match_pages = (ROW_PAGES + candidate->try_pages) *
							 Max(rel->rows / Max(ordinary->rows, 1), 1);

	if (debug_frame != FRAME_BY_COST || !enable_seqscan)
		return true;
	if (candidate->work.driver_scans == NIL &&
		candidate->ordinary_pages < SHORT_LOOKUP_PAGES &&
		wanted * candidate->match_pages > LONG_SHOT * candidate->ordinary_pages)
		return false;
	return most_ordinary_pages(candidate) >= MIN_ORDINARY_PAGES &&
		   startup_cost <=
			   least_ordinary_cost(candidate, ordinary) * MAX_STARTUP_SHARE;
}

static bool
choose_driver(PlannerInfo *root, const Path *ordinary, double wanted,
			  Candidate *best)
{
	int index = -1;

	best->rel = NULL;
	while ((index = bms_next_member(root->all_baserels, index)) >= 0)
	{
		Candidate candidate = {.rel = find_base_rel(root, index)};

		candidate.tables = find_driver_tables(root, candidate.rel);
		if (candidate.tables && find_legs(root, &candidate) &&
			price_candidate(root, &candidate, ordinary, wanted) &&
			(!best->rel || candidate.match_pages < best->match_pages))
			*best = candidate;
	}
	return best->rel != NULL;
}

/* All that the proofs of uniqueness could rest on. */
static List *
list_unique_indexes(PlannerInfo *root)
{
	List *indexes = NIL;
	ListCell *cell;

	for (int i = 1; i < root->simple_rel_array_size; i++)
	{
		RelOptInfo *rel = root->simple_rel_array[i];

		if (!rel)
			continue;
		if (rel->subroot)
			indexes = list_concat(indexes, list_unique_indexes(rel->subroot));
		foreach (cell, rel->indexlist)
		{
			IndexOptInfo *index = lfirst(cell);

			if (index->unique && !index->hypothetical)
				indexes = lappend_oid(indexes, index->indexoid);
		}
	}
	return indexes;
}

static Path *
create_candidate_path(PlannerInfo *root, const Candidate *candidate,
					  const PathTarget *target)
{
	RelOptInfo *rel = candidate->rel;
	bool is_alone = candidate->legs == NIL;
	bool needs_uniqueness = !is_alone || is_grouped(root);
	List *columns = rel->reltarget->exprs;
	DriverNotes notes;
	ListCell *cell;

	/* A lone table has been given the query's own columns, key and all. */
	if (is_alone)
		columns = list_union(NIL, pull_var_clause((Node *) target->exprs,
												  PVC_RECURSE_PLACEHOLDERS));

	memset(&notes, 0, sizeof(notes));
	notes.try_pages = candidate->try_pages;
	notes.miss_pages = candidate->miss_pages;
	notes.other_pages = candidate->work.other_pages;
	notes.matches = candidate->matches;
	notes.loop_pages = candidate->work.loop_pages;
	notes.locks_alike = is_alone;
	foreach (cell, candidate->work.driver_scans)
		notes.locks_alike &= ((Path *) lfirst(cell))->pathtype == T_SeqScan;

	return create_route_path(
		root,
		create_driver_path(root, rel, candidate->tables, columns,
						   &candidate->work, &notes,
						   needs_uniqueness ? list_unique_indexes(root) : NIL),
		candidate->legs);
}

static Path *
create_grouping_path(PlannerInfo *root, const Candidate *candidate,
					 PathTarget *target)
{
	RelOptInfo *grouped = fetch_upper_rel(root, UPPERREL_GROUP_AGG, NULL);
	RelOptInfo *input = candidate->legs
							? ((JoinLeg *) llast(candidate->legs))->step->result
							: candidate->rel;
	Node *having = copyObject(root->parse->havingQual);
	Path *path = create_candidate_path(root, candidate, input->reltarget);
	AggClauseCosts costs = {0};
	ListCell *cell;

	/* The ordinary plan may have been told to sort some aggregates' input. */
	foreach (cell, nodes_of_type(list_make2(target->exprs, having), T_Aggref))
		forget_presorting(lfirst_node(Aggref, cell));
	get_agg_clause_costs(root, AGGSPLIT_SIMPLE, &costs);
	path = (Path *) create_projection_path(root, input, path, input->reltarget);
	return (Path *) create_agg_path(root, grouped, path, target, AGG_SORTED,
									AGGSPLIT_SIMPLE, group_clause(root),
									(List *) having, &costs, 1);
}

Attempt
plan_attempt(PlannerInfo *root, Path *ordinary, int key_column, double wanted)
{
	PathTarget *target = copy_pathtarget(ordinary->pathtarget);
	Candidate driver;
	Attempt attempt = {0};

	if (!choose_driver(root, ordinary, wanted, &driver))
		return attempt;

	target->exprs = copyObject(target->exprs);
	lfirst(list_nth_cell(target->exprs, key_column)) =
		makeNullConst(FLOAT8OID, -1, InvalidOid);
	if (is_grouped(root))
		attempt.path = create_grouping_path(root, &driver, target);
	else
	{
		Path *path = create_candidate_path(root, &driver, target);

		attempt.path =
			(Path *) create_projection_path(root, path->parent, path, target);
	}
	attempt.share = Min(1, wanted * (ROW_PAGES + driver.try_pages) /
							   Max(driver.ordinary_pages, 1));
	return attempt;
}
