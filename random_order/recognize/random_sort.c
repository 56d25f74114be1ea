/*
 * random_sort.c
 *	  Whether a query sorts by random(), and by nothing else that is random.
 *
 * An attempt evaluates parts of the query more or less often than the ordinary
 * plan, which may then evaluate them again.  Nothing may be able to tell.
 */
#include "postgres.h"

#include "catalog/pg_aggregate.h"
#include "catalog/pg_operator_d.h"
#include "catalog/pg_proc.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "random_order/recognize/random_sort.h"
#include "support/compat.h"
#include "support/query_levels.h"
#include "support/settings.h"
#include "support/tree_search.h"

bool
is_descending(const SortGroupClause *key)
{
	return key->sortop != Float8LessOperator;
}

SortGroupClause *
random_sort_key(const PlannerInfo *root, List *keys)
{
	SortGroupClause *key;
	FuncExpr *call;

	if (keys == NIL)
		return NULL;
	key = linitial(keys);
	call = (FuncExpr *) get_sortgroupclause_expr(key, root->parse->targetList);
	if (!IsA(call, FuncExpr) || call->funcid != F_RANDOM)
		return NULL;

	/* Another operator, given with USING, might make ties. */
	if (is_descending(key) && key->sortop != get_commutator(Float8LessOperator))
		return NULL;
	return key;
}

/*
 *	SELECT ... ORDER BY random()
 *	SELECT ... OVER (ORDER BY random())
 */
bool
may_get_random_order(const PlannerInfo *root)
{
	const Query *query = root->parse;

	if (random_order_mode == RANDOM_ORDER_OFF ||
		query->commandType != CMD_SELECT || query->setOperations ||
		query->groupingSets || query->hasTargetSRFs || query->rowMarks)
		return false;
	if (query->hasWindowFuncs)
		return list_length(query->windowClause) == 1 &&
			   random_sort_key(root,
							   linitial_node(WindowClause, query->windowClause)
								   ->orderClause);
	return !query->hasDistinctOn && random_sort_key(root, query->sortClause);
}

static bool
is_volatile_aggregate(Oid function)
{
	HeapTuple tuple = SearchSysCache1(AGGFNOID, ObjectIdGetDatum(function));
	Form_pg_aggregate aggregate;
	bool is_volatile;

	if (!HeapTupleIsValid(tuple))
		return false;
	aggregate = (Form_pg_aggregate) GETSTRUCT(tuple);
	is_volatile =
		func_volatile(aggregate->aggtransfn) == PROVOLATILE_VOLATILE ||
		(OidIsValid(aggregate->aggfinalfn) &&
		 func_volatile(aggregate->aggfinalfn) == PROVOLATILE_VOLATILE);
	ReleaseSysCache(tuple);
	return is_volatile;
}

/* Samples and row locks, which the planner does not count as volatile. */
static bool
samples_or_locks(Node *node, int depth, void *unused)
{
	if (IsA(node, Query))
		return ((Query *) node)->rowMarks != NIL;
	if (IsA(node, TableSampleClause))
		return ((TableSampleClause *) node)->repeatable == NULL;
	if (IsA(node, Aggref))
		return is_volatile_aggregate(((Aggref *) node)->aggfnoid);
	return IsA(node, WindowFunc) &&
		   is_volatile_aggregate(((WindowFunc *) node)->winfnoid);
}

static bool
varies(Node *node, void *root)
{
	return is_volatile(node, root) ||
		   any_planned_node(node, samples_or_locks, root);
}

int
find_key_column(PlannerInfo *root, const SortGroupClause *key,
				const PathTarget *sorted)
{
	Query *query = root->parse;
	int column = -1;
	ListCell *cell;

	if (get_sortgroupref_clause_noerr(key->tleSortGroupRef,
									  query->groupClause) ||
		varies((Node *) query->jointree, root) ||
		varies(query->havingQual, root) ||
		varies((Node *) root->append_rel_list, root) ||
		range_table_walker(query->rtable, varies, root, 0))
		return -1;

	foreach (cell, sorted->exprs)
	{
		int i = foreach_current_index(cell);

		if (get_pathtarget_sortgroupref(sorted, i) == key->tleSortGroupRef)
			column = i;
		else if (varies(lfirst(cell), root))
			return -1;
	}
	return column;
}
