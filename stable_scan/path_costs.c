/*
 * path_costs.c
 *	  What a Stable Scan is expected to cost.
 *
 * The planner takes a path's cost to grow evenly with the rows fetched, whereas
 * this one's rises steeply until it falls back.  So it is offered only if the
 * rows wanted are likely to come before that.
 */
#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "utils/spccache.h"

#include "costs/path_pages.h"
#include "stable_scan/estimates.h"
#include "stable_scan/path_costs.h"
#include "support/settings.h"

/*
 * The values taken to lie below an upper bound that is a parameter.  It is on
 * the hopeful side, since the node will know, and can fall back.
 */
#define UNKNOWN_WIDTH 0.001

/* Of the pages of its tree; a LIMIT falls to the tables in proportion. */
static double
share_of_tree(PlannerInfo *root, RelOptInfo *rel)
{
	double pages = 0;

	if (!IS_OTHER_REL(rel))
		return 1;
	for (int i = 1; i < root->simple_rel_array_size; i++)
	{
		RelOptInfo *other = root->simple_rel_array[i];

		if (other && !IS_DUMMY_REL(other) &&
			bms_equal(other->top_parent_relids, rel->top_parent_relids))
			pages += other->pages;
	}
	return rel->pages / Max(pages, 1);
}

StableNotes
take_notes(PlannerInfo *root, const Request *request, IndexOptInfo *index,
		   Path *ordinary)
{
	RelOptInfo *rel = index->rel;
	StableNotes notes;

	/* With its padding, as it is copied into the plan. */
	memset(&notes, 0, sizeof(notes));
	notes.index = index->indexoid;
	notes.entries = Max(index->tuples, 1);
	notes.index_pages = index->pages;
	notes.descent_pages = Max(index->tree_height, 0) + 1;
	notes.ordinary_pages =
		debug_ordinary_pages > 0 ? debug_ordinary_pages : path_pages(ordinary);
	notes.share = share_of_tree(root, rel);
	notes.filtered = request->filters != NIL;
	notes.bounded =
		list_length(request->filters) < list_length(rel->baserestrictinfo);
	notes.ordered = request->pathkeys != NIL;
	notes.stops_early = root->tuple_fraction > 0 && !root->parse->hasAggs &&
						!root->parse->hasWindowFuncs &&
						(notes.ordered || root->query_pathkeys == NIL);
	return notes;
}

/* As the node would begin. */
static Budget
estimate_budget(PlannerInfo *root, const Request *request, IndexOptInfo *index,
				const StableNotes *notes)
{
	double lower = 0;
	double upper;
	Budget budget;

	guess_bound(root, request->lower, &lower);
	if (!guess_bound(root, request->upper, &upper))
		upper = Min(lower + UNKNOWN_WIDTH, 1);
	budget = open_budget(notes, lower, Max(upper, lower),
						 notes->stops_early ? Max(root->limit_tuples, 0) : 0);
	budget.keys = estimate_keys(root, index, request->key);
	return budget;
}

static bool
saves_pages(const Budget *budget, double width)
{
	return Min(pages_by_way(budget, BY_LOOKUPS, width),
			   pages_by_way(budget, BY_PASS, width)) +
			   2 * budget->notes->descent_pages <
		   budget->notes->ordinary_pages;
}

/* Like an index scan whose entries are in no order of the heap's. */
static Cost
listing_cost(PlannerInfo *root, IndexOptInfo *index, double entries)
{
	RelOptInfo *rel = index->rel;
	double pages = Min(entries, index->pages) +
				   index_pages_fetched(entries, rel->pages, index->pages, root);
	double page_cost;

	get_tablespace_page_costs(rel->reltablespace, &page_cost, NULL);
	return pages * page_cost +
		   entries * (cpu_index_tuple_cost + cpu_tuple_cost +
					  rel->baserestrictcost.per_tuple);
}

bool
cost_stable_scan(PlannerInfo *root, const Request *request, IndexOptInfo *index,
				 const StableNotes *notes, Path *ordinary, Path *path)
{
	Budget budget = estimate_budget(root, request, index, notes);
	double width = budget.upper - budget.lower;
	double matches = clamp_row_est(
		index->rel->tuples *
		clauselist_selectivity(root, request->filters, 0, JOIN_INNER, NULL));

	/* A parameter may make an indexed filter rare, and any stake too high. */
	if (searches_by_parameter(root, ordinary) || !may_begin(&budget) ||
		!saves_pages(&budget, Min(width, budget.wanted / matches)))
		return false;

	/* The values below the lower bound take time, though no pages. */
	path->startup_cost = index->rel->baserestrictcost.startup +
						 budget.lower * notes->entries * cpu_operator_cost;
	if (notes->ordered)
		ordinary =
			&create_sort_path(root, index->rel, ordinary, request->pathkeys, -1)
				 ->path;
	path->total_cost = path->startup_cost +
					   (saves_pages(&budget, width)
							? listing_cost(root, index, width * notes->entries)
							: (1 + STAKE) * ordinary->total_cost);
	return true;
}
