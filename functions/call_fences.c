/*
 * call_fences.c
 *	  Keeps the planner from copying a call, or tying it to an outer row.
 *
 * Before it makes any path, the planner pulls subqueries up, pushes conditions
 * down and inlines WITH queries.  Each can turn one call into several, so we
 * put up the fences that a careful user would:
 *
 *	- a sublink that draws is made to look volatile, and is then not copied,
 *	  if it could be: the fence limits the plans of the queries around it;
 *	- a WITH query that draws is MATERIALIZED, unless it is read in one place
 *	  at its own level;
 *	- a query level that draws gets OFFSET 0 if a level above it refers to an
 *	  outer row, since a condition pushed into it might refer to that row too.
 *
 * The last two are not for calls that may have a seed: a condition that is kept
 * out can change the group keys that a seeded sample depends on.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"

#include "functions/call_fences.h"
#include "functions/sample_calls.h"

typedef struct Level
{
	Query *query;
	const struct Level *parent;
	int depth;
	bool in_call;		 /* the walk is among a call's arguments */
	bool in_condition;	 /* or in WHERE or ON */
	bool in_safe_column; /* or in a column that nothing can copy */
	List *conjuncts;	 /* the sublinks that the planner may turn into joins */
} Level;

/* For a column of a subquery in FROM, in the query level that has it there */
typedef struct ColumnSearch
{
	const Level *level;
	const Query *subquery;
	AttrNumber column;
	Index depth;
} ColumnSearch;

static void fence_level(Query *query, const Level *parent);
static bool is_unread(const TargetEntry *column, const Level *level);

bool
refers_to_outer_row(Query *query, int depth)
{
	for (int up = 1; up <= depth; up++)
		if (contain_vars_of_level((Node *) query, up))
			return true;
	return false;
}

/* Adds "true OR clock_timestamp() IS NULL", which is later folded away. */
static void
make_volatile(Query *query)
{
	NullTest *test = makeNode(NullTest);
	Expr *condition =
		make_orclause(list_make2(makeBoolConst(true, false), test));

	test->arg =
		(Expr *) makeFuncExpr(F_CLOCK_TIMESTAMP, TIMESTAMPTZOID, NIL,
							  InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
	test->nulltesttype = IS_NULL;
	test->location = -1;
	query->jointree->quals =
		make_and_qual(query->jointree->quals, (Node *) condition);
}

static void
note_conjuncts(Node *condition, Level *level)
{
	ListCell *cell;

	if (condition == NULL)
		return;
	if (IsA(condition, SubLink))
		level->conjuncts = lappend(list_copy(level->conjuncts), condition);
	else if (is_andclause(condition) || is_notclause(condition))
		foreach (cell, ((BoolExpr *) condition)->args)
			note_conjuncts(lfirst(cell), level);
}

static bool
is_read_once_at(const CommonTableExpr *cte, const Query *query)
{
	ListCell *cell;

	foreach (cell, query->rtable)
	{
		RangeTblEntry *rte = lfirst(cell);

		if (rte->rtekind == RTE_CTE && rte->ctelevelsup == 0 &&
			strcmp(rte->ctename, cte->ctename) == 0)
			return cte->cterefcount == 1;
	}
	return false;
}

static bool
reads_column(Node *node, void *context)
{
	ColumnSearch search = *(ColumnSearch *) context;
	const Query *reader = search.level->query;

	if (node == NULL)
		return false;
	if (IsA(node, Var) && ((Var *) node)->varlevelsup == search.depth)
	{
		const Var *var = (Var *) node;
		const RangeTblEntry *rte = rt_fetch(var->varno, reader->rtable);

		return rte->rtekind == RTE_JOIN ||
			   (rte->subquery == search.subquery &&
				(var->varattno == search.column || var->varattno == 0));
	}
	if (IsA(node, Query))
	{
		search.depth++;
		return query_tree_walker((Query *) node, reads_column, &search,
								 QTW_IGNORE_JOINALIASES);
	}
	return expression_tree_walker(node, reads_column, &search) &&
		   !(IsA(node, TargetEntry) &&
			 list_member_ptr(reader->targetList, node) &&
			 is_unread((TargetEntry *) node, search.level));
}

/* The planner leaves such a column of a view out, but not if it is volatile. */
static bool
is_unread(const TargetEntry *column, const Level *level)
{
	ColumnSearch search = {level->parent, level->query, column->resno, 0};
	ListCell *cell;

	if (level->parent == NULL || level->parent->query->setOperations != NULL ||
		column->ressortgroupref != 0)
		return false;
	foreach (cell, level->parent->query->rtable)
		if (lfirst_node(RangeTblEntry, cell)->subquery == level->query)
			return !query_tree_walker(level->parent->query, reads_column,
									  &search, QTW_IGNORE_JOINALIASES);
	return false;
}

static bool
needs_fence(const SubLink *sublink, const Level *level)
{
	if (level->in_safe_column || list_member_ptr(level->conjuncts, sublink))
		return false;

	/* Copies of an aggregate are merged, but not if they hold sublinks. */
	if (level->in_call)
		return true;

	/*
	 * A condition is not copied.  But if the query that has it became a join,
	 * a value for an outer row would be drawn for each pair of rows.
	 */
	if (level->in_condition &&
		(sublink->subLinkType == EXISTS_SUBLINK ||
		 !refers_to_outer_row((Query *) sublink->subselect, level->depth + 1)))
		return false;
	return contains_call(sublink->subselect, CALL_MAYBE_UNSEEDED);
}

static bool
fence_node(Node *node, void *context)
{
	Level level = *(Level *) context; /* as it stands below this node */

	if (node == NULL)
		return false;

	if (IsA(node, Query))
	{
		fence_level((Query *) node, &level);
		return false;
	}

	if (call_kind(node) & CALL_MAYBE_UNSEEDED)
		level.in_call = true;
	else if (IsA(node, TargetEntry) &&
			 list_member_ptr(level.query->targetList, node))
		level.in_safe_column =
			level.parent == NULL || (contains_call(node, CALL_MAYBE_UNSEEDED) &&
									 is_unread((TargetEntry *) node, &level));
	else if (IsA(node, FromExpr))
	{
		level.in_condition = true;
		note_conjuncts(((FromExpr *) node)->quals, &level);
	}
	else if (IsA(node, JoinExpr))
		note_conjuncts(((JoinExpr *) node)->quals, &level);
	else if (IsA(node, SubLink) && needs_fence((SubLink *) node, &level))
		make_volatile(castNode(Query, ((SubLink *) node)->subselect));
	else if (IsA(node, CommonTableExpr))
	{
		CommonTableExpr *cte = (CommonTableExpr *) node;

		if (!is_read_once_at(cte, level.query) &&
			contains_call(cte->ctequery, CALL_UNSEEDED))
			cte->ctematerialized = CTEMaterializeAlways;
	}
	return expression_tree_walker(node, fence_node, &level);
}

static bool
is_correlated(const Level *level)
{
	for (; level != NULL; level = level->parent)
		if (refers_to_outer_row(level->query, level->depth))
			return true;
	return false;
}

static void
fence_level(Query *query, const Level *parent)
{
	Level level = {.query = query,
				   .parent = parent,
				   .depth = parent ? parent->depth + 1 : 0};

	query_tree_walker(query, fence_node, &level, 0);

	if (query->limitOffset == NULL && own_calls(query, CALL_UNSEEDED) != NIL &&
		is_correlated(parent))
		query->limitOffset =
			(Node *) makeConst(INT8OID, -1, InvalidOid, sizeof(int64),
							   Int64GetDatum(0), false, get_typbyval(INT8OID));
}

void
fence_calls(Query *query)
{
	fence_level(query, NULL);
}
