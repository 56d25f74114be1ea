/*
 * equalities.c
 *	  What a statement's equalities may let a planner do with a subquery.
 *
 * This is asked before planning, so the answers err on the side of "it may".
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"

#include "one_call/citus/equalities.h"
#include "support/tree_search.h"

typedef struct ConstantSearch
{
	const Query *part; /* not searched */
	Oid equality;
} ConstantSearch;

static bool
is_equality(Node *node)
{
	return IsA(node, OpExpr) && op_mergejoinable(((OpExpr *) node)->opno,
												 exprType(get_leftop(node)));
}

static bool
find_constant(Node *node, void *context)
{
	const ConstantSearch *search = context;
	OpExpr *test = (OpExpr *) node;

	if (node == NULL || node == (Node *) search->part)
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, find_constant, context, 0);
	if (IsA(node, SubLink))
		return find_constant(((SubLink *) node)->subselect, context);
	if (is_equality(node) &&
		equality_ops_are_compatible(test->opno, search->equality) &&
		!(contain_var_clause(linitial(test->args)) &&
		  contain_var_clause(lsecond(test->args))))
		return true;
	return expression_tree_walker(node, find_constant, context);
}

/* Any test on a value of the key's type might, through a chain of joins. */
bool
may_fix_group_key(Query *statement, const Query *part, const Query *level)
{
	List *keys = level->groupClause;
	ListCell *cell;

	foreach (cell, level->windowClause)
		keys = list_concat_copy(
			keys, lfirst_node(WindowClause, cell)->partitionClause);
	foreach (cell, keys)
	{
		SortGroupClause *key = lfirst(cell);
		ConstantSearch search = {part, key->eqop};

		if (!get_sortgroupclause_tle(key, level->targetList)->resjunk &&
			find_constant((Node *) statement, &search))
			return true;
	}
	return false;
}

static bool
equates_two_levels(Node *node, int depth, void *unused)
{
	Var *left;
	Var *right;

	if (!is_equality(node))
		return false;
	left = (Var *) strip_implicit_coercions(get_leftop(node));
	right = (Var *) strip_implicit_coercions(get_rightop(node));
	return IsA(left, Var) && IsA(right, Var) &&
		   left->varlevelsup != right->varlevelsup;
}

bool
joins_outer_row(Query *subquery)
{
	return any_node(subquery, equates_two_levels, NULL);
}
