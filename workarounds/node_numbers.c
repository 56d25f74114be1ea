/*
 * node_numbers.c
 *	  Numbers that tell the planner's copies of a query from its look-alikes.
 *
 * The planner copies subqueries, and a view keeps no locations, so nothing
 * shows whether two calls were written once or twice.  Nodes have no field for
 * an extension.  These are borrowed, since they mean nothing where they stand
 * and every copy keeps them; no other file touches them:
 *
 *	RangeTblEntry.enrtuples		unless it is a transition table
 *	Query.stmt_location, stmt_len	in a subquery
 *	location				of an aggregate in a view, where it is -1
 *
 * Look-alikes with numbers are not equal(), so the planner cannot take one out
 * of an OR, as a FULL JOIN may need.  A sublink without a draw gets none.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "nodes/nodeFuncs.h"

#include "support/query_levels.h"
#include "workarounds/node_numbers.h"

typedef struct Level
{
	Query *query;
	const struct Level *parent;
	int *last_number;
	NodeTest may_hold_draw;
	int first_entry;	/* while its select list is walked; otherwise 0 */
	bool writes_a_view; /* then the rewriter has made copies already */
} Level;

static void number_query(Query *query, const Level *parent, bool in_expression);

static bool
number_node(Node *node, void *context)
{
	Level *level = context;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
	{
		if (any_node(node, level->may_hold_draw, NULL))
			number_query((Query *) node, level, true);
	}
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
	const CommonTableExpr *cte;

	for (Index up = 0; up < reference->ctelevelsup && level->query != NULL;
		 up++)
		level = level->parent;
	if (level->query == NULL)
		return;
	cte = with_query_named(level->query->cteList, reference->ctename);
	if (cte != NULL && cte->cterefcount == 1)
		number_query((Query *) cte->ctequery, level, false);
}

static void
number_query(Query *query, const Level *parent, bool in_expression)
{
	Level level = {query, parent, parent->last_number, parent->may_hold_draw};
	int first_entry;
	Query rest;
	ListCell *cell;

	if (parent->query != NULL && !(in_expression && parent->writes_a_view))
	{
		int number = ++*level.last_number;

		query->stmt_location = -1 - number;
		if (in_expression && parent->first_entry > 0)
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

/*
 *	SELECT ... FROM (SELECT (SELECT reservoir_sample(...) ...) AS s) t
 *	WHERE 1 = ANY (s)
 *
 * The planner will put the sublink in both places, and its number with it.
 */
void
number_calls(Query *statement, NodeTest may_hold_draw)
{
	int last_number = 0;
	Level outside = {.last_number = &last_number,
					 .may_hold_draw = may_hold_draw};

	number_query(statement, &outside, false);
}

/* Never the same twice, since Citus plans parts of a statement again. */
void
number_clause(RangeTblEntry *table)
{
	static uint64 last_number = 0;

	table->enrtuples = (double) ++last_number;
}

uint64
entry_number(const RangeTblEntry *rte)
{
	return (uint64) rte->enrtuples;
}

int
subquery_number(const Query *subquery)
{
	return Max(-1 - subquery->stmt_location, 0);
}

bool
was_written_over(const Query *sublink, const RangeTblEntry *rte)
{
	int number = subquery_number(sublink);

	return rte->enrtuples < number &&
		   rte->enrtuples >= number - sublink->stmt_len;
}

void
erase_position(Node *node)
{
	if (IsA(node, RangeTblEntry))
		((RangeTblEntry *) node)->enrtuples = 0;
	else if (IsA(node, Query))
		((Query *) node)->stmt_len = 0;
}
