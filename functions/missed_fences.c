/*
 * missed_fences.c
 *	  Refusing a plan that would draw one call twice, for want of a fence.
 *
 * Unless the library is preloaded, the planner loads it halfway through a
 * connection's first statement that samples.  By then it has rewritten the
 * query, in place, without the fences of call_fences.c.  Few queries need them,
 * so we look for the harm done, and raise an error only if we find it.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"

#include "functions/call_fences.h"
#include "functions/missed_fences.h"
#include "functions/sample_calls.h"

typedef struct SeenSublinks
{
	List *sublinks;
	Bitmapset *placeholders;
} SeenSublinks;

static void
refuse(const char *harm)
{
	ereport(
		ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
		errmsg("vitter_tsm was loaded too late to plan this statement"),
		errdetail_internal("%s", harm),
		errhint(
			"Run the statement again. To avoid this in new connections, add vitter_tsm to session_preload_libraries, or put the sample in a WITH query that is MATERIALIZED."));
}

/* A view keeps no locations, so there equal sublinks may be copies. */
static bool
may_be_copies(const SubLink *a, const SubLink *b)
{
	return a->location == b->location &&
		   (a->location >= 0 || equal(a->subselect, b->subselect));
}

static bool
has_copied_sublink(Node *node, void *context)
{
	SeenSublinks *seen = context;
	ListCell *cell;

	if (node == NULL)
		return false;

	if (IsA(node, Query))
	{
		/* Pulling up can put a copy in FROM only for a lateral reference. */
		foreach (cell, ((Query *) node)->rtable)
		{
			RangeTblEntry *rte = lfirst(cell);

			if (rte->lateral && !rte->inh &&
				has_copied_sublink((Node *) rte->subquery, seen))
				return true;
		}
		return query_tree_walker((Query *) node, has_copied_sublink, seen,
								 QTW_IGNORE_RC_SUBQUERIES |
									 QTW_IGNORE_JOINALIASES);
	}

	if (IsA(node, PlaceHolderVar))
	{
		/* All copies of a placeholder are evaluated as one. */
		int id = ((PlaceHolderVar *) node)->phid;

		if (bms_is_member(id, seen->placeholders))
			return false;
		seen->placeholders = bms_add_member(seen->placeholders, id);
	}
	else if (IsA(node, SubLink) &&
			 contains_call(((SubLink *) node)->subselect, CALL_UNSEEDED))
	{
		foreach (cell, seen->sublinks)
			if (may_be_copies(lfirst(cell), (SubLink *) node))
				return true;
		seen->sublinks = lappend(seen->sublinks, node);
	}
	return expression_tree_walker(node, has_copied_sublink, seen);
}

static bool
is_inlined_twice(const CommonTableExpr *cte)
{
	return cte->ctematerialized == CTEMaterializeNever &&
		   cte->cterefcount > 1 && !cte->cterecursive &&
		   contains_call(cte->ctequery, CALL_UNSEEDED) &&
		   !contain_volatile_functions(cte->ctequery);
}

/* While a sublink's first copy is planned, its others are still in sight. */
void
refuse_copies(const PlannerInfo *root)
{
	for (root = root->parent_root; root != NULL; root = root->parent_root)
	{
		SeenSublinks seen = {0};
		ListCell *cell;

		foreach (cell, root->parse->cteList)
			if (is_inlined_twice(lfirst(cell)))
				refuse("A WITH query would draw for each reference to it.");
		if (has_copied_sublink((Node *) root->parse, &seen))
			refuse("A subquery would draw for each use of its result.");
	}
}

static bool
is_set_by_initplan(const Param *parameter, const PlannerInfo *root)
{
	ListCell *cell;

	foreach (cell, root->init_plans)
		if (list_member_int(lfirst_node(SubPlan, cell)->setParam,
							parameter->paramid))
			return true;
	return false;
}

/*
 * The levels above list the parameters that carry their rows' values.  An
 * initplan below such a level may pass one on, which it is too early to tell.
 */
static bool
has_outer_parameter(Node *node, void *context)
{
	const PlannerInfo *root = context;
	bool from_initplan = false;
	ListCell *cell;

	if (node == NULL)
		return false;
	if (!IsA(node, Param) || ((Param *) node)->paramkind != PARAM_EXEC)
		return expression_tree_walker(node, has_outer_parameter, context);

	for (root = root->parent_root; root != NULL; root = root->parent_root)
	{
		foreach (cell, root->plan_params)
			if (from_initplan || lfirst_node(PlannerParamItem, cell)->paramId ==
									 ((Param *) node)->paramid)
				return true;
		from_initplan |= is_set_by_initplan((Param *) node, root);
	}
	return false;
}

static bool
gained_outer_parameter(Query *planned, PlannerInfo *root)
{
	ListCell *cell;

	if (planned->setOperations != NULL)
		foreach (cell, planned->rtable)
		{
			Query *branch = lfirst_node(RangeTblEntry, cell)->subquery;

			if (branch != NULL && gained_outer_parameter(branch, root))
				return true;
		}
	return own_calls(planned, CALL_UNSEEDED) != NIL &&
		   (has_outer_parameter((Node *) planned->jointree, root) ||
			has_outer_parameter(planned->havingQual, root));
}

void
refuse_pushed_conditions(Query *written, PlannerInfo *planned)
{
	List *distinct_calls =
		list_concat_unique(NIL, own_calls(planned->parse, CALL_UNSEEDED));

	if (!refers_to_outer_row(written, (int) planned->query_level - 1) &&
		gained_outer_parameter(planned->parse, planned))
		refuse("A subquery would draw for each row of an outer query.");

	/* A copy in HAVING differs if its arguments hold a sublink. */
	if (list_length(distinct_calls) >
		list_length(own_calls(written, CALL_MAYBE_UNSEEDED)))
		refuse("An aggregate would draw again for a condition on its result.");
}
