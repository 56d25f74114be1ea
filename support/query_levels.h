/*
 * query_levels.h
 *	  Where a query level stands in its statement, and what it depends on.
 */
#ifndef SUPPORT_QUERY_LEVELS_H
#define SUPPORT_QUERY_LEVELS_H

#include "nodes/pathnodes.h"

/* For a level that is being planned */
extern bool is_planning_with_queries(const PlannerInfo *root);
extern bool is_sublink(const PlannerInfo *root);
extern bool is_in_from_clause(const PlannerInfo *root);

extern PlannerInfo *level_of_subplan(const PlannerInfo *root,
									 const SubPlan *subplan);

/* A planned level and all those within it */
extern List *levels_within(PlannerInfo *root);

/* An empty one, for evaluating an expression before planning */
extern PlannerInfo *level_with_parameters(ParamListInfo parameters);

/* In a list of CommonTableExprs; or NULL */
extern CommonTableExpr *with_query_named(const List *with_queries,
										 const char *name);

/*
 * For a subquery or an expression as it was written.  The parent is the level
 * just outside it, or NULL if unknown.
 */
extern bool refers_to_outer_row(Node *node, PlannerInfo *parent);

/* Like contain_volatile_functions(), but it looks into subplans as well. */
extern bool is_volatile(Node *expression, PlannerInfo *root);

#endif
