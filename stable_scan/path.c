/*
 * path.c
 *	  Offering a Stable Scan for a table.
 *
 *	SELECT * FROM orders ORDER BY stable_random(id, 42) LIMIT 20
 *	SELECT * FROM orders WHERE stable_random(id, 42) < 0.001
 *
 * It is one more path of the table, with a sort key where the query wants one.
 * Joins, tie-breakers and the merging of partitions are the planner's business.
 */
#include "postgres.h"

#include "access/table.h"
#include "catalog/pg_am_d.h"
#include "catalog/pg_opfamily_d.h"
#include "nodes/makefuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "utils/fmgroids.h"
#include "utils/rel.h"
#include "utils/spccache.h"

#include "costs/path_pages.h"
#include "stable_scan/budget.h"
#include "stable_scan/calls.h"
#include "stable_scan/estimates.h"
#include "stable_scan/node.h"
#include "stable_scan/path.h"
#include "support/heaps.h"
#include "support/notes.h"
#include "support/paths.h"
#include "support/settings.h"

/*
 * The values taken to lie below an upper bound that is a parameter.  It is on
 * the hopeful side, since the node will know, and can fall back.
 */
#define UNKNOWN_WIDTH 0.001

/* One call, and what the query asks of it. */
typedef struct Request
{
	FuncExpr *call;
	List *pathkeys;
	Expr *lower;
	Expr *upper;
	List *filters; /* the table's other conditions */
} Request;

static Plan *
create_plan_node(PlannerInfo *root, RelOptInfo *rel, CustomPath *path,
				 List *columns, List *conditions, List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	Assert(list_length(((Plan *) linitial(children))->targetlist) ==
		   list_length(columns) + 1);
	plan->scan.plan.targetlist = columns;
	plan->scan.plan.qual = extract_actual_clauses(conditions, false);
	plan->scan.scanrelid = rel->relid;
	plan->custom_plans = children;
	plan->custom_private = list_make1(linitial(path->custom_private));
	plan->custom_exprs = list_copy_tail(path->custom_private, 1);
	plan->methods = &stable_scan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {
	.CustomName = "Stable Scan",
	.PlanCustomPath = create_plan_node,
};

/*
 * A copy, as add_path() may free the original.  NULL unless it is one of
 * PostgreSQL's own scans: another extension's may have rows that no index has.
 */
static Path *
copy_ordinary_scan(RelOptInfo *rel)
{
	Path *scan = get_cheapest_path_for_pathkeys(rel->pathlist, NIL, NULL,
												TOTAL_COST, false);
	size_t size;

	if (scan == NULL)
		return NULL;
	if (scan->pathtype == T_SeqScan)
		size = sizeof(Path);
	else if (IsA(scan, IndexPath))
		size = sizeof(IndexPath);
	else if (IsA(scan, BitmapHeapPath))
		size = sizeof(BitmapHeapPath);
	else
		return NULL;
	return memcpy(palloc(size), scan, size);
}

/* The smallest that has every row wanted, and begins with the key. */
static IndexOptInfo *
find_index(RelOptInfo *rel, const Var *key)
{
	IndexOptInfo *best = NULL;
	ListCell *cell;

	if (key == NULL || key->varno != (int) rel->relid || key->varattno <= 0)
		return NULL;
	foreach (cell, rel->indexlist)
	{
		IndexOptInfo *index = lfirst(cell);

		if (index->relam == BTREE_AM_OID && !index->hypothetical &&
			index->indexkeys[0] == key->varattno &&
			index->opfamily[0] == INTEGER_BTREE_FAM_OID &&
			(index->opcintype[0] == INT2OID || index->opcintype[0] == INT4OID ||
			 index->opcintype[0] == INT8OID) &&
			(index->indpred == NIL || index->predOK) &&
			(best == NULL || index->pages < best->pages))
			best = index;
	}
	return best;
}

static Expr *
float8_const(double value)
{
	return (Expr *) makeConst(FLOAT8OID, -1, InvalidOid, sizeof(float8),
							  Float8GetDatum(value), false, FLOAT8PASSBYVAL);
}

/* Unlike GREATEST and LEAST, these functions are strict, as the conditions are.
 */
static void
tighten(Expr **bound, Oid choice, Expr *other)
{
	*bound =
		(Expr *) makeFuncExpr(choice, FLOAT8OID, list_make2(*bound, other),
							  InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
}

static Request
read_request(RelOptInfo *rel, FuncExpr *call, List *pathkeys)
{
	Request request = {call, pathkeys, float8_const(0), float8_const(1)};
	ListCell *cell;

	foreach (cell, rel->baserestrictinfo)
	{
		Bound bound;

		if (!read_bound(lfirst(cell), &bound) || !equal(bound.call, call))
			request.filters = lappend(request.filters, lfirst(cell));
		else if (bound.is_lower)
			tighten(&request.lower, F_FLOAT8LARGER, bound.value);
		else
			tighten(&request.upper, F_FLOAT8SMALLER, bound.value);
	}
	return request;
}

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

static StableNotes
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
						(notes.ordered || root->query_pathkeys == NIL);
	return notes;
}

/* As the node would begin. */
static Budget
estimate_budget(PlannerInfo *root, const Request *request, IndexOptInfo *index,
				const StableNotes *notes)
{
	Budget budget = {
		.notes = notes,
		.wanted = rows_wanted(notes, Max(root->limit_tuples, 0)),
		.keys = estimate_keys(root, index, listable_key(request->call))};

	guess_bound(root, request->lower, &budget.lower);
	if (!guess_bound(root, request->upper, &budget.upper))
		budget.upper = Min(budget.lower + UNKNOWN_WIDTH, 1);
	budget.upper = Max(budget.upper, budget.lower);
	budget.position = budget.lower;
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

/* Returns false if the node would only fall back. */
static bool
cost_stable_scan(PlannerInfo *root, const Request *request, IndexOptInfo *index,
				 const StableNotes *notes, Path *ordinary, Path *path)
{
	Budget budget = estimate_budget(root, request, index, notes);
	double width = budget.upper - budget.lower;
	double matches = clamp_row_est(
		index->rel->tuples *
		clauselist_selectivity(root, request->filters, 0, JOIN_INNER, NULL));

	if (!saves_pages(&budget, Min(width, budget.wanted / matches)))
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

static Node *
limit_hint(const StableNotes *notes, Node *limit)
{
	if (notes->stops_early && limit && is_fixed_for_scan(limit))
		return limit;
	return (Node *) makeNullConst(INT8OID, -1, InvalidOid);
}

static CustomPath *
create_stable_path(PlannerInfo *root, RelOptInfo *rel, const Request *request)
{
	IndexOptInfo *index = find_index(rel, listable_key(request->call));
	Path *ordinary = index ? copy_ordinary_scan(rel) : NULL;
	CustomPath *custom;
	StableNotes notes;

	if (ordinary == NULL)
		return NULL;

	/* An index on the call itself is better still. */
	if (request->pathkeys &&
		get_cheapest_path_for_pathkeys(rel->pathlist, request->pathkeys, NULL,
									   STARTUP_COST, false))
		return NULL;

	notes = take_notes(root, request, index, ordinary);
	custom = create_path_over(ordinary, &path_methods);
	custom->path.pathkeys = request->pathkeys;
	if (debug_ordinary_pages > 0)
		custom->path.startup_cost = custom->path.total_cost = 0;
	else if (!cost_stable_scan(root, request, index, &notes, ordinary,
							   &custom->path))
		return NULL;

	ordinary->pathtarget = copy_pathtarget(rel->reltarget);
	add_column_to_pathtarget(ordinary->pathtarget, (Expr *) request->call, 0);
	custom->custom_private = lcons(
		pack_notes(&notes, sizeof(notes)),
		list_make5(lsecond(request->call->args), request->lower, request->upper,
				   limit_hint(&notes, root->parse->limitCount),
				   limit_hint(&notes, root->parse->limitOffset)));
	custom->path.parallel_safe =
		ordinary->parallel_safe &&
		is_parallel_safe(root, (Node *) custom->custom_private);
	return custom;
}

/* The calls that the query sorts by, or bounds. */
static List *
list_calls(RelOptInfo *rel, FuncExpr *ordering)
{
	List *calls = ordering ? list_make1(ordering) : NIL;
	ListCell *cell;

	foreach (cell, rel->baserestrictinfo)
	{
		Bound bound;

		if (read_bound(lfirst(cell), &bound))
			calls = list_append_unique(calls, bound.call);
	}
	return calls;
}

static bool
can_be_listed(RelOptInfo *rel, RangeTblEntry *rte)
{
	Relation table = table_open(rte->relid, NoLock);
	bool is_heap = is_local_heap(table->rd_rel);

	table_close(table, NoLock);

	/* A fallback tests some rows again. */
	return is_heap && enable_indexscan &&
		   !contain_volatile_functions((Node *) rel->baserestrictinfo);
}

void
offer_stable_scans(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *rte)
{
	FuncExpr *ordering;
	List *calls;
	List *paths = NIL;
	ListCell *cell;

	if (rte->rtekind != RTE_RELATION || rte->inh || rte->tablesample ||
		!RELKIND_HAS_STORAGE(rte->relkind) || IS_DUMMY_REL(rel))
		return;
	estimate_rows_within_bounds(root, rel);

	ordering = ordering_call(root, rel);
	calls = list_calls(rel, ordering);
	if (calls == NIL || !can_be_listed(rel, rte))
		return;
	foreach (cell, calls)
	{
		Request request =
			read_request(rel, lfirst(cell),
						 lfirst(cell) == ordering
							 ? list_make1(linitial(root->query_pathkeys))
							 : NIL);
		CustomPath *path = create_stable_path(root, rel, &request);

		if (path)
			paths = lappend(paths, path);
	}

	/* Only now, or one of them could be taken for the ordinary scan. */
	foreach (cell, paths)
		add_path(rel, lfirst(cell));
}
