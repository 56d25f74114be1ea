/*
 * correlation.c
 *	  Whether a subquery's rows depend on an outer row.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"

#include "one_call/correlation.h"
#include "support/compat.h"

typedef struct Scope
{
	PlannerInfo *parent;
	Index depth;
} Scope;

static bool
reaches_out(Node *node, void *context)
{
	Scope scope = *(Scope *) context;
	const RangeTblEntry *rte = (RangeTblEntry *) node;
	ListCell *cell;

	if (node == NULL)
		return false;
	if (IsA(node, Var))
		return ((Var *) node)->varlevelsup >= scope.depth;
	if (is_about_written_row(node))
		return true;
	if (IsA(node, PlaceHolderVar) &&
		((PlaceHolderVar *) node)->phlevelsup >= scope.depth)
		return true;
	if (IsA(node, Query))
	{
		scope.depth++;
		return query_tree_walker((Query *) node, reaches_out, &scope,
								 QTW_EXAMINE_RTES_BEFORE);
	}
	if (!IsA(node, RangeTblEntry))
		return expression_tree_walker(node, reaches_out, &scope);

	/* An outer WITH query may change with an outer row. */
	if (rte->rtekind != RTE_CTE || rte->ctelevelsup < scope.depth ||
		rte->self_reference)
		return false;
	if (scope.parent == NULL)
		return true;
	while (scope.depth++ < rte->ctelevelsup)
		scope.parent = scope.parent->parent_root;
	foreach (cell, scope.parent->parse->cteList)
		if (strcmp(lfirst_node(CommonTableExpr, cell)->ctename, rte->ctename) ==
			0)
			return reaches_out(lfirst_node(CommonTableExpr, cell)->ctequery,
							   &(Scope){scope.parent});
	return true;
}

bool
refers_to_outer_row(Query *subquery, PlannerInfo *parent)
{
	return reaches_out((Node *) subquery, &(Scope){parent});
}
