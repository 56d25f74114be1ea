/*
 * driver_choice.c
 *	  Which table is to be the driver, if any is worth an attempt.
 */
#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/restrictinfo.h"

#include "costs/constants.h"
#include "random_order/plan/driver_choice.h"
#include "random_order/plan/join_route.h"
#include "random_order/recognize/drivers.h"
#include "support/query_levels.h"
#include "support/settings.h"
#include "support/tree_search.h"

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

/*
 *	SELECT ... WHERE a OR EXISTS (SELECT ... WHERE key = outer.key)
 *
 * An EXISTS that the ordinary plan hashes once may be run for each try.
 */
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

	/* Work that reads no pages counts by its fraction of the cost. */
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
			   least_ordinary_cost(candidate, ordinary) * MAX_STARTUP_FRACTION;
}

/*
 *	SELECT ... FROM reviews r JOIN items i ON i.id = r.item_id
 *	ORDER BY random() LIMIT 10
 *
 * Only "reviews" can drive this.  Where several tables can, it is the one that
 * takes the fewest pages for a match.
 */
bool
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
