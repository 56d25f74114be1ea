/*
 * tree_search.h
 *	  Looking for nodes in a query or an expression.
 */
#ifndef SUPPORT_TREE_SEARCH_H
#define SUPPORT_TREE_SEARCH_H

#include "nodes/pathnodes.h"

/*
 * Sees every node before those within it, subqueries and range entries too.
 * The depth is the number of Query nodes that the search has entered.
 */
typedef bool (*NodeTest)(Node *node, int depth, void *arg);

/* Stops at the first node that passes.  The flags are query_tree_walker()'s. */
extern bool search_tree(Node *tree, int flags, NodeTest test, void *arg);

#define any_node(tree, test, arg) search_tree((Node *) (tree), 0, test, arg)

/* The same, and into the sublinks that have been planned.  The arg is root. */
extern bool any_planned_node(Node *tree, NodeTest test, PlannerInfo *root);

extern List *nodes_of_type(const void *tree, NodeTag type);

#endif
