/*
 * call_numbers.c
 *	  Numbers that tell the planner's copies of a query from its look-alikes.
 *
 * A view keeps no locations, so once the planner has merged it into the query
 * that reads it, nothing else shows where a call was written.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "nodes/nodeFuncs.h"

#include "one_call/call_numbers.h"

typedef struct Level
{
	Query *query;
	const struct Level *parent;
	int *last_number;
	int first_entry;	/* while its select list is walked; otherwise 0 */
	bool writes_a_view; /* then the rewriter has made copies already */
} Level;

static void number_query(Query *query, const Level *parent, bool is_sublink);

static bool
number_node(Node *node, void *context)
{
	Level *level = context;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
		number_query((Query *) node, level, true);
	else if (IsA(node, Aggref) && ((Aggref *) node)->location == -1)
		((Aggref *) node)->location -= ++*level->last_number;
	else if (IsA(node, WindowFunc) && ((WindowFunc *) node)->location == -1)
		((WindowFunc *) node)->location -= ++*level->last_number;
	return expression_tree_walker(node, number_node, level);
}

/* One that is read once is numbered there, since it may end up there. */
static void
number_with_query(const RangeTblEntry *reference, const Level *level)
{
	ListCell *cell;

	for (Index up = 0; up < reference->ctelevelsup && level->query != NULL;
		 up++)
		level = level->parent;
	foreach (cell, level->query != NULL ? level->query->cteList : NIL)
	{
		CommonTableExpr *cte = lfirst(cell);

		if (cte->cterefcount == 1 &&
			strcmp(cte->ctename, reference->ctename) == 0)
			number_query((Query *) cte->ctequery, level, false);
	}
}

static void
number_query(Query *query, const Level *parent, bool is_sublink)
{
	Level level = {query, parent, parent->last_number};
	int first_entry;
	Query rest;
	ListCell *cell;

	if (parent->query != NULL && !(is_sublink && parent->writes_a_view))
	{
		int number = ++*level.last_number;

		query->stmt_location = -1 - number;
		if (is_sublink && parent->first_entry > 0)
			query->stmt_len = number - parent->first_entry;
	}

	first_entry = *level.last_number + 1;
	foreach (cell, query->rtable)
	{
		RangeTblEntry *rte = lfirst(cell);

		if (rte->rtekind != RTE_NAMEDTUPLESTORE)
			rte->enrtuples = ++*level.last_number;
		if (rte->rtekind == RTE_SUBQUERY)
			number_query(rte->subquery, &level, false);
		else if (rte->rtekind == RTE_CTE && !rte->self_reference)
			number_with_query(rte, &level);
		else if (rte->relkind == RELKIND_VIEW && query->resultRelation > 0)
			level.writes_a_view = true;
	}
	foreach (cell, query->cteList)
		if (lfirst_node(CommonTableExpr, cell)->cterefcount != 1)
			number_query((Query *) lfirst_node(CommonTableExpr, cell)->ctequery,
						 &level, false);

	level.first_entry = first_entry;
	number_node((Node *) query->targetList, &level);
	level.first_entry = 0;
	rest = *query;
	rest.targetList = NIL;
	query_tree_walker(&rest, number_node, &level,
					  QTW_IGNORE_RC_SUBQUERIES | QTW_IGNORE_JOINALIASES);
}

void
number_calls(Query *statement)
{
	int last_number = 0;

	number_query(statement, &(Level){.last_number = &last_number}, false);
}
