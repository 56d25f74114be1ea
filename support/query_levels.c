/*
 * query_levels.c
 *	  Where a query level stands in its statement, and what it depends on.
 */
#include "postgres.h"

#include "optimizer/optimizer.h"

#include "support/compat.h"
#include "support/query_levels.h"
#include "support/tree_search.h"

/* A level's WITH queries are planned first, then its sublinks, then FROM. */
bool
is_planning_with_queries(const PlannerInfo *root)
{
	return list_length(root->cte_plan_ids) < list_length(root->parse->cteList);
}

bool
is_in_from_clause(const PlannerInfo *root)
{
	return root->parent_root && root->parent_root->simple_rel_array;
}

bool
is_sublink(const PlannerInfo *root)
{
	return root->parent_root && !is_in_from_clause(root) &&
		   !is_planning_with_queries(root->parent_root);
}

PlannerInfo *
level_of_subplan(const PlannerInfo *root, const SubPlan *subplan)
{
	return list_nth(root->glob->subroots, subplan->plan_id - 1);
}

List *
levels_within(PlannerInfo *root)
{
	List *levels = list_make1(root);
	ListCell *cell;

	for (int rti = 1; rti < root->simple_rel_array_size; rti++)
		if (root->simple_rel_array[rti] && root->simple_rel_array[rti]->subroot)
			levels = list_concat(
				levels, levels_within(root->simple_rel_array[rti]->subroot));
	foreach (cell, root->glob->subroots)
		if (lfirst_node(PlannerInfo, cell)->parent_root == root)
			levels = list_concat(levels, levels_within(lfirst(cell)));
	return levels;
}

PlannerInfo *
level_with_parameters(ParamListInfo parameters)
{
	PlannerInfo *root = makeNode(PlannerInfo);

	root->glob = makeNode(PlannerGlobal);
	root->glob->boundParams = parameters;
	return root;
}

CommonTableExpr *
with_query_named(const List *with_queries, const char *name)
{
	const ListCell *cell;

	foreach (cell, with_queries)
		if (strcmp(lfirst_node(CommonTableExpr, cell)->ctename, name) == 0)
			return lfirst(cell);
	return NULL;
}

static bool
is_outer_reference(Node *node, int depth, void *parent)
{
	const RangeTblEntry *rte = (RangeTblEntry *) node;
	PlannerInfo *owner = parent;
	CommonTableExpr *cte;

	if (IsA(node, Var))
		return (int) ((Var *) node)->varlevelsup >= depth;
	if (IsA(node, PlaceHolderVar))
		return (int) ((PlaceHolderVar *) node)->phlevelsup >= depth;
	if (!IsA(node, RangeTblEntry))
		return is_about_written_row(node);

	/* An outer WITH query may change with an outer row. */
	if (rte->rtekind != RTE_CTE || (int) rte->ctelevelsup < depth ||
		rte->self_reference)
		return false;
	if (owner == NULL)
		return true;
	for (int up = depth; up < (int) rte->ctelevelsup; up++)
		owner = owner->parent_root;
	cte = with_query_named(owner->parse->cteList, rte->ctename);
	return cte == NULL || refers_to_outer_row(cte->ctequery, owner);
}

bool
refers_to_outer_row(Node *node, PlannerInfo *parent)
{
	return any_node(node, is_outer_reference, parent);
}

static bool
is_volatile_subplan(Node *node, int depth, void *root)
{
	return IsA(node, SubPlan) &&
		   contain_volatile_functions(
			   (Node *) level_of_subplan(root, (SubPlan *) node)->parse);
}

bool
is_volatile(Node *expression, PlannerInfo *root)
{
	return contain_volatile_functions(expression) ||
		   any_planned_node(expression, is_volatile_subplan, root);
}
