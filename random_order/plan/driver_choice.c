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
find_legs(PlannerInfo *root, DriverOption *option)
{
	List *keys;

	if (!is_grouped(root))
		return find_join_route(root, option->rel, false, NULL, &option->legs);

	/* The other keys must be settled before a join multiplies the row. */
	keys = get_sortgrouplist_exprs(root->parse->groupClause,
								   root->parse->targetList);
	return groups_by_primary_key(root, option->rel) &&
		   find_join_route(root, option->rel, true,
						   pull_varnos(root, (Node *) keys), &option->legs);
}

/* As if each row had a page of its own, and any parameter found many. */
static double
most_ordinary_pages(const DriverOption *option)
{
	List *filter = extract_actual_clauses(option->rel->baserestrictinfo, false);
	bool is_unknown = nodes_of_type(filter, T_Param) != NIL;
	double pages = option->ordinary_pages;
	ListCell *cell;

	foreach (cell, option->work.driver_scans)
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
least_ordinary_cost(const DriverOption *option, const Path *ordinary)
{
	const RelOptInfo *table = linitial(option->tables);
	double rows_per_page = table->tuples / Max(table->pages, 1);

	return Min(ordinary->total_cost,
			   option->ordinary_pages *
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
price_alternatives(PlannerInfo *root, DriverOption *option,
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
			path_pages(path_of_subplan(root, llast(subplans)));

		option->try_pages += path_pages(lookup);
		option->miss_pages += pages_to_find_none(lookup);
		option->work.other_pages += hashed_pages;
		option->ordinary_pages += hashed_pages;
	}
}

/* Returns false if an attempt could not pay. */
static bool
price_option(PlannerInfo *root, DriverOption *option, const Path *ordinary,
			 double wanted)
{
	const RelOptInfo *rel = option->rel;
	Cost startup_cost =
		rel->baserestrictcost.startup + ordinary->pathtarget->cost.startup;
	Cost try_cost = 0;
	double rows = 1;
	ListCell *cell;

	option->work = divide_work(ordinary, rel);
	option->ordinary_pages = path_pages(ordinary);
	price_alternatives(root, option, ordinary);
	foreach (cell, option->legs)
	{
		JoinLeg *leg = lfirst(cell);

		option->try_pages += Max(rows, MIN_FRACTION_JOINED) * leg->pages;
		option->miss_pages = Max(option->miss_pages, leg->miss_pages);
		try_cost += rows * leg->cost;
		startup_cost += leg->startup_cost;
		rows *= leg->rows;
	}

	/* Work that reads no pages counts by its fraction of the cost. */
	option->try_pages =
		Max(option->try_pages,
			option->ordinary_pages * try_cost / Max(ordinary->total_cost, 1));
	option->matches = ordinary->rows;
	option->match_pages = (ROW_PAGES + option->try_pages) *
						  Max(rel->rows / Max(ordinary->rows, 1), 1);

	if (debug_frame != FRAME_BY_COST || !enable_seqscan)
		return true;
	if (option->work.driver_scans == NIL &&
		option->ordinary_pages < SHORT_LOOKUP_PAGES &&
		wanted * option->match_pages > LONG_SHOT * option->ordinary_pages)
		return false;
	return most_ordinary_pages(option) >= MIN_ORDINARY_PAGES &&
		   startup_cost <=
			   least_ordinary_cost(option, ordinary) * MAX_STARTUP_FRACTION;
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
			  DriverOption *best)
{
	int index = -1;

	best->rel = NULL;
	while ((index = bms_next_member(root->all_baserels, index)) >= 0)
	{
		DriverOption option = {.rel = find_base_rel(root, index)};

		option.tables = find_driver_tables(root, option.rel);
		if (option.tables && find_legs(root, &option) &&
			price_option(root, &option, ordinary, wanted) &&
			(!best->rel || option.match_pages < best->match_pages))
			*best = option;
	}
	return best->rel != NULL;
}
