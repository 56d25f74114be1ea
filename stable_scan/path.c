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
#include "nodes/makefuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "optimizer/tlist.h"
#include "utils/rel.h"

#include "stable_scan/estimates.h"
#include "stable_scan/node.h"
#include "stable_scan/path.h"
#include "stable_scan/path_costs.h"
#include "support/heaps.h"
#include "support/integer_keys.h"
#include "support/notes.h"
#include "support/paths.h"
#include "support/query_levels.h"
#include "support/settings.h"
#include "support/tree_search.h"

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

static bool
can_return(const IndexOptInfo *index, const Var *key)
{
	for (int i = 0; i < index->ncolumns; i++)
		if (index->indexkeys[i] == key->varattno && index->canreturn[i])
			return true;
	return false;
}

/*
 * A copy, as add_path() may free the original.  NULL unless it is one of
 * PostgreSQL's own scans: another extension's may have rows that no index has.
 */
static Path *
copy_ordinary_scan(RelOptInfo *rel, const Var *key)
{
	Path *scan = get_cheapest_path_for_pathkeys(rel->pathlist, NIL, NULL,
												TOTAL_COST, false);
	size_t size;

	if (scan == NULL)
		return NULL;

	/* A partial index whose predicate is the bound need not have the key. */
	if (scan->pathtype == T_IndexOnlyScan &&
		!can_return(((IndexPath *) scan)->indexinfo, key))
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

	if (key->varno != (int) rel->relid || key->varattno <= 0)
		return NULL;
	foreach (cell, rel->indexlist)
	{
		IndexOptInfo *index = lfirst(cell);

		if (index->relam == BTREE_AM_OID && !index->hypothetical &&
			index->indexkeys[0] == key->varattno &&
			is_integer_class(index->opfamily[0], index->opcintype[0]) &&
			(index->indpred == NIL || index->predOK) &&
			(best == NULL || index->pages < best->pages))
			best = index;
	}
	return best;
}

static List *
expressions_of(RelOptInfo *rel)
{
	return list_concat(extract_actual_clauses(rel->baserestrictinfo, false),
					   rel->reltarget->exprs);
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
	IndexOptInfo *index = find_index(rel, request->key);
	Path *ordinary = index ? copy_ordinary_scan(rel, request->key) : NULL;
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

	/* A Gather would set up a subplan twice, as the fallback has it too. */
	custom->path.parallel_safe =
		ordinary->parallel_safe &&
		!contain_subplans((Node *) expressions_of(rel)) &&
		is_parallel_safe(root, (Node *) custom->custom_private);
	return custom;
}

static bool
is_hashed_subplan(Node *node, int depth, void *arg)
{
	return IsA(node, SubPlan) && ((SubPlan *) node)->useHashTable;
}

/*
 * Both the node and its fallback evaluate the table's expressions, some for the
 * same rows.  Each would hash a subplan for itself, and only the first to run
 * would learn that an outer row, or a recursion's work table, has changed.
 */
static bool
can_be_evaluated_twice(PlannerInfo *root, RelOptInfo *rel)
{
	List *expressions = expressions_of(rel);
	bool may_change = false;

	for (PlannerInfo *outer = root->parent_root; outer;
		 outer = outer->parent_root)
		may_change |= outer->plan_params != NIL || outer->hasRecursion;
	return !is_volatile((Node *) expressions, root) &&
		   !(may_change && any_node(expressions, is_hashed_subplan, NULL));
}

static bool
is_heap(const RangeTblEntry *rte)
{
	Relation table = table_open(rte->relid, NoLock);
	bool result = is_local_heap(table->rd_rel);

	table_close(table, NoLock);
	return result;
}

void
offer_stable_scans(PlannerInfo *root, RelOptInfo *rel, RangeTblEntry *rte)
{
	List *requests;
	List *paths = NIL;
	ListCell *cell;

	if (rte->rtekind != RTE_RELATION || rte->inh || rte->tablesample ||
		!RELKIND_HAS_STORAGE(rte->relkind) || IS_DUMMY_REL(rel))
		return;
	estimate_rows_within_bounds(root, rel);

	requests = list_requests(root, rel);
	if (requests == NIL || !enable_indexscan || !is_heap(rte) ||
		!can_be_evaluated_twice(root, rel))
		return;
	foreach (cell, requests)
	{
		CustomPath *path = create_stable_path(root, rel, lfirst(cell));

		if (path)
			paths = lappend(paths, path);
	}

	/* Only now, or one of them could be taken for the ordinary scan. */
	foreach (cell, paths)
		add_path(rel, lfirst(cell));
}
