/*
 * citus_calls.c
 *	  Keeps Citus from drawing one call on several shards or replicas.
 *
 * Citus expects a query to give the same rows wherever it has the same input.
 * So it sends a subquery over a reference table to every shard, a write to
 * every replica, and a NOT MATERIALIZED query to every place that reads it.
 * What it cannot send along it runs first, once, and hands out the result.  We
 * have it do that with the smallest query around a call that refers to no outer
 * row.  Citus plans each such part as a statement, which then comes here too.
 *
 * A seed is not enough, since replicas may hold their rows in different orders.
 */
#include "postgres.h"

#include "catalog/pg_collation_d.h"
#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "one_call/citus/citus_calls.h"
#include "one_call/citus/citus_functions.h"
#include "one_call/citus/equalities.h"
#include "one_call/recognize/sample_calls.h"
#include "support/citus.h"
#include "workarounds/citus_plans.h"
#include "support/query_levels.h"
#include "support/subqueries.h"
#include "support/tree_search.h"

typedef struct Statement
{
	Query *query;
	ParamListInfo parameters;
	bool draws;	 /* has a call that must not reach replicas */
	List *calls; /* that are to be drawn only once */
} Statement;

/* Where a node stands in its statement */
typedef struct Place
{
	Statement *statement;
	Query *level;
	int depth;
	Query *part;	   /* the innermost level that refers to no outer row */
	Query *correlated; /* the outermost that does */
	Query *value;	   /* the innermost sublink that cannot become a join */
	Query *write;	/* what puts the node's result on replicas, if anything */
	bool in_action; /* of a write that Citus takes no subquery out of */
	bool recursive; /* the write is, so that Citus will not take it apart */
} Place;

/* Citus can run that first, but not a sublink of ON CONFLICT or an action. */
static bool
has_one_source(const Query *write)
{
	return write->commandType == CMD_INSERT || write->commandType == CMD_MERGE;
}

/* Of an aggregate that has one */
static Expr **
seed_of(Node *call)
{
	Expr **seed = NULL;
	ListCell *cell;

	if (IsA(call, WindowFunc))
		return (Expr **) &llast(((WindowFunc *) call)->args);
	foreach (cell, castNode(Aggref, call)->args)
		if (!lfirst_node(TargetEntry, cell)->resjunk)
			seed = &lfirst_node(TargetEntry, cell)->expr;
	return seed;
}

static bool
seed_is_null_now(Node *call, ParamListInfo parameters)
{
	Node *seed = estimate_expression_value(level_with_parameters(parameters),
										   (Node *) *seed_of(call));

	return IsA(seed, Const) && ((Const *) seed)->constisnull;
}

static bool
orders_its_input(Node *call, const Query *level)
{
	if (IsA(call, WindowFunc))
		return list_nth_node(WindowClause, level->windowClause,
							 ((WindowFunc *) call)->winref - 1)
				   ->orderClause != NIL;
	return IsA(call, Aggref) && (((Aggref *) call)->aggorder != NIL ||
								 ((Aggref *) call)->aggdistinct != NIL);
}

/*
 * An outer "key = constant" drops that key from the groups, which changes their
 * seeded samples, and it would not reach a part that was run first.
 */
static bool
may_depend_on_conditions(const Place *place)
{
	return place->part != place->value &&
		   may_fix_group_key(place->statement->query, place->part,
							 place->level);
}

/* Citus would refuse such a part of a correlated subquery, not run it first. */
static bool
is_never_colocated(const Place *place)
{
	return place->correlated != NULL && !joins_outer_row(place->correlated) &&
		   uses_distributed_table(place->part);
}

/* Built-in casts are all that is sure to be there, under any version's SQL. */
static Expr *
refuse_null_seed(Expr *seed)
{
	Const *complaint = makeConst(
		TEXTOID, -1, DEFAULT_COLLATION_OID, -1,
		CStringGetTextDatum("a NULL seed, with which each replica would draw "
							"a sample of its own"),
		false, false);

	return (Expr *) make_cast(
		make_coalesce(list_make2(make_cast((Node *) seed, TEXTOID), complaint)),
		INT8OID);
}

/* For an aggregate that every replica will run for itself */
static void
check_call_on_replicas(Node *call, CallKind kind, const Place *place)
{
	const char *table = get_rel_name(
		rt_fetch(place->write->resultRelation, place->write->rtable)->relid);

	if (kind == CALL_UNSEEDED)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("each replica of table \"%s\" would draw a sample of "
					   "its own",
					   table),
				errdetail("Citus cannot run the call apart from the rows that "
						  "are written."),
				errhint("Draw the samples in a WITH query, and join that."));
	if (kind == CALL_SEED_UNKNOWN)
		*seed_of(call) = refuse_null_seed(*seed_of(call));
	if (!orders_its_input(call, place->level))
		ereport(WARNING,
				errmsg("replicas of table \"%s\" may draw different samples",
					   table),
				errdetail("One seed gives one sample only if the rows come in "
						  "the same order."),
				errhint("Give the call an ORDER BY on a unique key."));
}

static void
prepare_call(Node *call, const Place *place)
{
	Statement *statement = place->statement;
	CallKind kind = call_kind(call);
	bool is_aggregate = !IsA(call, FuncExpr);
	Query *write = place->write;
	bool can_move;

	if (kind == CALL_SEEDED && orders_its_input(call, place->level))
		return;
	if (kind == CALL_SEED_UNKNOWN && is_aggregate &&
		seed_is_null_now(call, statement->parameters))
		kind = CALL_UNSEEDED;
	can_move = kind == CALL_UNSEEDED || !is_aggregate ||
			   !may_depend_on_conditions(place);

	/* An INSERT's query moves as a whole, with its conditions. */
	if (write != NULL &&
		(place->part == write || place->in_action || place->recursive ||
		 (!can_move && write->commandType != CMD_INSERT)))
	{
		/* The functions are volatile, so Citus keeps them off replicas. */
		if (is_aggregate)
			check_call_on_replicas(call, kind, place);
		return;
	}

	statement->draws = true;
	if (!can_move)
		return;
	statement->calls = lappend(statement->calls, call);
	if (write != NULL && !has_one_source(write))
		keep_off_replicas(place->part);
	else if (kind == CALL_UNSEEDED && is_aggregate && is_never_colocated(place))
		run_first(place->part);
	else if (place->part != statement->query)
		run_first_unless_sharded(place->part);
}

/* Unlike refers_to_outer_row(), this lets a query read an outer WITH query. */
static bool
refers_to_outer_levels(Query *query, int depth)
{
	for (int up = 1; up <= depth; up++)
		if (contain_vars_of_level((Node *) query, up))
			return true;
	return false;
}

static bool
is_recursive(Node *node, int depth, void *unused)
{
	return IsA(node, Query) && ((Query *) node)->hasRecursive;
}

static void
enter_level(Query *query, Place *place)
{
	place->level = query;
	if (!refers_to_outer_levels(query, ++place->depth))
		place->part = query;
	else if (place->correlated == NULL)
		place->correlated = query;
	if (query->commandType != CMD_SELECT)
		place->write = writes_to_replicas(query) ? query : NULL;
	if (place->write == query)
	{
		select_inserted_values(query);
		if (place->depth == 0)
			move_with_into_insert(query);
		/* A WITH query is planned on its own: what it holds does not count. */
		place->recursive =
			query->commandType == CMD_INSERT
				? query->hasRecursive
				: search_tree((Node *) query, QTW_IGNORE_CTE_SUBQUERIES,
							  is_recursive, NULL);
	}
	enclose_functions(query);
}

static bool
find_calls(Node *node, void *context)
{
	Place place = *(Place *) context; /* as it stands below this node */

	if (node == NULL)
		return false;
	if (IsA(node, Query))
	{
		enter_level((Query *) node, &place);
		return query_tree_walker((Query *) node, find_calls, &place,
								 QTW_IGNORE_JOINALIASES);
	}

	if (call_kind(node) & ANY_CALL)
		prepare_call(node, &place);
	else if (node == (Node *) place.level->returningList)
		place.write = NULL;
	else if (IsA(node, SubLink))
	{
		if (((SubLink *) node)->subLinkType != ANY_SUBLINK)
			place.value = (Query *) ((SubLink *) node)->subselect;
		if (place.level == place.write)
			place.in_action = has_one_source(place.write);
	}
	return expression_tree_walker(node, find_calls, &place);
}

/*
 *	SELECT ... FROM distributed JOIN (SELECT reservoir_sample(...) FROM ...) s
 *	INSERT INTO reference_table SELECT reservoir_sample(...) FROM ...
 */
void
prepare_calls_for_citus(Query *query, ParamListInfo parameters)
{
	Statement statement = {.query = query, .parameters = parameters};
	Place place = {.statement = &statement, .level = query, .depth = -1};

	if (!contains_call((Node *) query, ANY_CALL) || !uses_citus_table(query))
		return;

	find_calls((Node *) query, &place);
	if (statement.calls != NIL)
		keep_citus_from_copying(query, statement.calls);
	if (statement.draws)
		run_writes_apart(query);
}
