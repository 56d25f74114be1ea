/*
 * copied_with.c
 *	  WITH queries that are planned anew for each reference.
 *
 *	WITH g AS NOT MATERIALIZED (SELECT k, reservoir_sample(...) ... GROUP BY k)
 *	SELECT * FROM g a, g b WHERE a.k = 1 AND b.k < 5
 *
 * The copies have different plans, and agree by sharing groups.  That needs
 * each group to have the same name in all of them.  Where it might not, the
 * query is materialized after all.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"

#include "one_call/execute/shared_groups.h"
#include "one_call/redraw_warning.h"
#include "one_call/plan/copied_with.h"
#include "one_call/recognize/sample_calls.h"
#include "support/query_levels.h"
#include "support/tree_search.h"

static bool
has_unnamed_groups(Node *node, int depth, void *unused)
{
	const RangeTblEntry *rte = (RangeTblEntry *) node;
	Query *query = (Query *) node;
	List *calls;

	/* A call for each outer row; or one that other servers or workers finish */
	if (IsA(node, RangeTblEntry))
		return (rte->lateral &&
				contains_call((Node *) rte->subquery, ANY_CALL)) ||
			   rte->relkind == RELKIND_FOREIGN_TABLE ||
			   (rte->relkind == RELKIND_PARTITIONED_TABLE &&
				enable_partitionwise_aggregate);
	if (!IsA(node, Query))
		return false;

	/* Of equal calls, each copy may keep another. */
	calls = own_calls(query, CALL_MAYBE_UNSEEDED);
	if (calls != NIL &&
		(query->groupingSets != NIL ||
		 list_length(list_concat_unique(NIL, calls)) < list_length(calls)))
		return true;
	return calls != NIL && query->windowClause != NIL &&
		   (query->hasAggs || query->sortClause != NIL ||
			list_length(query->windowClause) > 1 ||
			!frames_ignore_ties(linitial_node(WindowClause, query->windowClause)
									->frameOptions));
}

static bool
is_unshareable(const CommonTableExpr *cte, PlannerInfo *root)
{
	return contains_call(cte->ctequery, CALL_UNSEEDED) &&
		   (refers_to_outer_row(cte->ctequery, root) ||
			any_node(cte->ctequery, has_unnamed_groups, NULL));
}

void
materialize_unshareable_with(Query *statement)
{
	List *queries = nodes_of_type(statement, T_CommonTableExpr);
	bool has_copies = false;
	ListCell *cell;

	/* One that is copied takes along those that it reads. */
	foreach (cell, queries)
		has_copies |= lfirst_node(CommonTableExpr, cell)->ctematerialized ==
						  CTEMaterializeNever &&
					  lfirst_node(CommonTableExpr, cell)->cterefcount > 1;

	/* Keeping conditions out could change a seeded call's group keys. */
	foreach (cell, queries)
	{
		CommonTableExpr *cte = lfirst(cell);

		if (has_copies && is_unshareable(cte, NULL) &&
			!contains_call(cte->ctequery, CALL_SEEDED | CALL_SEED_UNKNOWN))
			cte->ctematerialized = CTEMaterializeAlways;
	}
}

static List *
copied_with_queries(const PlannerInfo *root)
{
	List *queries = NIL;
	ListCell *cte;
	ListCell *plan;

	forboth (cte, root->parse->cteList, plan, root->cte_plan_ids)
		if (lfirst_node(CommonTableExpr, cte)->cterefcount > 1 &&
			lfirst_int(plan) < 0)
			queries = lappend(queries, lfirst(cte));
	return queries;
}

List *
calls_in_copied_with(const PlannerInfo *root)
{
	return all_calls((Node *) copied_with_queries(root), CALL_MAYBE_UNSEEDED);
}

/*
 *	WITH s AS NOT MATERIALIZED (SELECT ... that draws) SELECT ... FROM s a, s b
 *
 * For one that materialize_unshareable_with() has missed, or had to leave.
 */
void
warn_of_unshareable_with(PlannerInfo *root)
{
	ListCell *cell;
	ListCell *call;

	foreach (cell, copied_with_queries(root))
	{
		const CommonTableExpr *cte = lfirst(cell);
		bool is_unsure = is_unshareable(cte, root);

		foreach (call, all_calls(cte->ctequery,
								 kinds_to_share((Query *) cte->ctequery)))
			is_unsure |= exprLocation(lfirst(call)) == -1;
		if (is_unsure)
			warn_of_redraw(
				"A WITH query is copied, and its groups cannot be matched.");
	}
}
