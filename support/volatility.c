/*
 * volatility.c
 *	  Whether a planned expression may give different answers for one input.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"

#include "support/volatility.h"

static bool
has_volatile_subplan(Node *node, void *context)
{
	PlannerInfo *root = context;

	if (node == NULL)
		return false;
	if (IsA(node, RestrictInfo))
		return has_volatile_subplan((Node *) ((RestrictInfo *) node)->clause,
									root);
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, has_volatile_subplan, root, 0);
	if (IsA(node, SubPlan))
	{
		PlannerInfo *subroot =
			list_nth(root->glob->subroots, ((SubPlan *) node)->plan_id - 1);

		if (is_volatile((Node *) subroot->parse, root) ||
			has_volatile_subplan((Node *) subroot->init_plans, root))
			return true;
	}
	return expression_tree_walker(node, has_volatile_subplan, root);
}

bool
is_volatile(Node *expression, PlannerInfo *root)
{
	return contain_volatile_functions(expression) ||
		   has_volatile_subplan(expression, root);
}
