/*
 * recheck_fences.c
 *	  Keeps a subplan's sample for the recheck of a row that was updated.
 *
 * Under READ COMMITTED, a statement that has waited for a row tests it again,
 * and runs its subplans afresh to do so.  Only WITH queries keep their results.
 * So in a statement that locks rows, a subquery that draws, and does not refer
 * to an outer row, becomes
 *
 *		WITH sample AS MATERIALIZED (subquery) SELECT * FROM sample
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_cte.h"
#include "parser/parse_relation.h"
#include "rewrite/rewriteManip.h"

#include "functions/call_fences.h"
#include "functions/recheck_fences.h"
#include "functions/sample_calls.h"

typedef struct Place
{
	int depth;
	bool locks_rows;   /* this query level does, or one above it */
	bool is_rechecked; /* within a sublink of such a level */
} Place;

/* The WITH queries made here are known by this address. */
static char kept_name[] = "sample";

static void
move_into_cte(Query *query)
{
	ParseState *parser = make_parsestate(NULL);
	CommonTableExpr *cte = makeNode(CommonTableExpr);
	Query *moved = copyObject(query);
	ListCell *cell;

	IncrementVarSublevelsUp((Node *) moved, 1, 1);
	cte->ctename = kept_name;
	cte->ctematerialized = CTEMaterializeAlways;
	cte->ctequery = (Node *) moved;
	cte->location = -1;
	analyzeCTETargetList(parser, cte, moved->targetList);
	addNSItemToQuery(
		parser,
		addRangeTableEntryForCTE(parser, cte, 0,
								 makeRangeVar(NULL, cte->ctename, -1), true),
		true, false, false);

	*query = (Query){.type = T_Query,
					 .commandType = CMD_SELECT,
					 .canSetTag = true,
					 .cteList = list_make1(cte),
					 .rtable = parser->p_rtable,
					 .jointree = makeFromExpr(parser->p_joinlist, NULL)};
	foreach (cell, moved->targetList)
	{
		TargetEntry *column = lfirst(cell);

		if (!column->resjunk)
			query->targetList = lappend(
				query->targetList,
				makeTargetEntry((Expr *) makeVarFromTargetEntry(1, column),
								column->resno, column->resname, false));
	}
}

static bool fence_node(Node *node, void *context);

static bool
has_unkept_call(Node *node, void *kinds)
{
	if (node == NULL || (IsA(node, CommonTableExpr) &&
						 ((CommonTableExpr *) node)->ctename == kept_name))
		return false;
	if (call_kind(node) & *(int *) kinds)
		return true;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, has_unkept_call, kinds, 0);
	return expression_tree_walker(node, has_unkept_call, kinds);
}

/* Innermost first, to leave the planner as much of the query as may be. */
static void
fence_level(Query *query, Place place, int kinds)
{
	Place inside = place;

	inside.depth++;
	if (query->rowMarks != NIL ||
		(query->commandType != CMD_SELECT && query->commandType != CMD_INSERT))
		inside.locks_rows = true;

	/* What reads a WITH query may depend on the row through that. */
	if (!place.is_rechecked || query->cteList == NIL)
		query_tree_walker(query, fence_node, &inside, QTW_IGNORE_JOINALIASES);

	if (place.is_rechecked && has_unkept_call((Node *) query, &kinds) &&
		!refers_to_outer_row(query, place.depth))
		move_into_cte(query);
}

static bool
fence_node(Node *node, void *context)
{
	Place place = *(Place *) context;

	if (node == NULL)
		return false;
	if (IsA(node, SubLink))
	{
		SubLink *sublink = (SubLink *) node;

		place.is_rechecked = place.locks_rows;
		fence_level(castNode(Query, sublink->subselect), place,
					CALL_MAYBE_UNSEEDED);
		return fence_node(sublink->testexpr, context);
	}
	if (IsA(node, Query))
	{
		/* Keeping conditions out could change a seeded call's group keys. */
		fence_level((Query *) node, place, CALL_UNSEEDED);
		return false;
	}
	return expression_tree_walker(node, fence_node, context);
}

void
fence_rechecks(Query *query)
{
	fence_level(query, (Place){0}, NOT_A_CALL);
}

/* A fenced call runs in the statement's own executor state. */
void
refuse_redraw_in_recheck(const PlanState *node)
{
	if (node->state->es_epq_active != NULL &&
		bms_is_empty(node->plan->extParam))
		ereport(
			ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
			errmsg("could not keep a sample due to concurrent update"),
			errhint(
				"Run the statement again, or put the sample in a WITH query that is MATERIALIZED."));
}
