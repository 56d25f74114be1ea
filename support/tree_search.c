/*
 * tree_search.c
 *	  Looking for nodes in a query or an expression.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"

#include "support/query_levels.h"
#include "support/tree_search.h"

typedef struct TreeSearch
{
	NodeTest test;
	void *arg;
	int flags;
	PlannerInfo *root; /* to enter subplans by; or NULL */
	int depth;
} TreeSearch;

typedef struct Collection
{
	NodeTag type;
	List *nodes;
} Collection;

static bool
visit(Node *node, void *context)
{
	TreeSearch *search = context;
	bool found;

	if (node == NULL)
		return false;
	if (IsA(node, RestrictInfo))
		node = (Node *) ((RestrictInfo *) node)->clause;
	if (search->test(node, search->depth, search->arg))
		return true;
	if (IsA(node, RangeTblEntry))
		return false;
	if (IsA(node, SubPlan) && search->root != NULL)
	{
		PlannerInfo *level = level_of_subplan(search->root, (SubPlan *) node);

		if (visit((Node *) level->parse, search) ||
			visit((Node *) level->init_plans, search))
			return true;
	}
	if (!IsA(node, Query))
		return expression_tree_walker(node, visit, search);

	search->depth++;
	found = query_tree_walker((Query *) node, visit, search,
							  search->flags | QTW_EXAMINE_RTES_BEFORE);
	search->depth--;
	return found;
}

bool
search_tree(Node *tree, int flags, NodeTest test, void *arg)
{
	return visit(tree, &(TreeSearch){.test = test, .arg = arg, .flags = flags});
}

bool
any_planned_node(Node *tree, NodeTest test, PlannerInfo *root)
{
	return visit(tree, &(TreeSearch){.test = test, .arg = root, .root = root});
}

static bool
collect(Node *node, int depth, void *arg)
{
	Collection *collection = arg;

	if (nodeTag(node) == collection->type)
		collection->nodes = lappend(collection->nodes, node);
	return false;
}

List *
nodes_of_type(const void *tree, NodeTag type)
{
	Collection collection = {type, NIL};

	any_node(tree, collect, &collection);
	return collection.nodes;
}
