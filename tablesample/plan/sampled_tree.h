/*
 * sampled_tree.h
 *	  The planner's view of all the tables under one TABLESAMPLE clause.
 */
#ifndef TABLESAMPLE_PLAN_SAMPLED_TREE_H
#define TABLESAMPLE_PLAN_SAMPLED_TREE_H

#include "nodes/pathnodes.h"

/* A table without children is a tree of one. */
typedef struct SampledTree
{
	Index named;	/* range table index of the table that the query named */
	List *members;	/* OIDs of the tables with rows, pruned ones included */
	List *branches; /* OIDs of the partitioned tables above them */
	double pages;	/* estimates, over all members */
	double tuples;
	int scans; /* members that the plan scans */

	bool expanded; /* has the planner been given the table's children? */
	List *hidden;  /* until then, the OIDs of the tree as the catalog had it */
	bool prepared; /* a late clause has been checked, with those children */
	bool one_pass; /* and needed a pass, so that no member's scan is used */
	bool finished; /* checked and recorded */
} SampledTree;

/* The tree that rel belongs to. */
extern SampledTree *sampled_tree_of(PlannerInfo *root, RelOptInfo *rel);

/* Makes the plan name every member, by a member link to the named table. */
extern void sampled_tree_record(PlannerInfo *root, const SampledTree *tree);

/* The links of a UNION ALL, whose arms sample separately, have no parent. */
static inline bool
is_inheritance_link(const AppendRelInfo *link)
{
	return OidIsValid(link->parent_reloid);
}

/* The planner's own inheritance links always have a row type. */
static inline bool
is_member_link(const AppendRelInfo *link)
{
	return is_inheritance_link(link) && !OidIsValid(link->child_reltype);
}

#endif
