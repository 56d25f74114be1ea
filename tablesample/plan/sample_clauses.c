/*
 * sample_clauses.c
 *	  Finds a query's TABLESAMPLE clauses before it is planned.
 *
 * This is the only time at which a clause can still be replaced, if the rows
 * of its table have no addresses to draw from.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"

#include "one_call/recognize/sample_calls.h"
#include "support/citus.h"
#include "workarounds/citus_plans.h"
#include "workarounds/node_numbers.h"
#include "support/timescaledb.h"
#include "support/tree_search.h"
#include "tablesample/plan/one_pass.h"
#include "tablesample/plan/one_pass_joins.h"
#include "tablesample/recognize/direct_access.h"
#include "tablesample/recognize/one_pass_limits.h"
#include "tablesample/plan/sample_clauses.h"

typedef struct ClauseSearch
{
	Query *statement;
	ParamListInfo parameters;
	bool distributed; /* known from the first sample on */
	int names_tried;
	int depth;	  /* of the query being searched, below the outermost */
	List *passes; /* WITH queries, each after those that it reads */
	int clauses;  /* found so far */
} ClauseSearch;

static bool find_clauses(Node *node, void *context);

static void
prepare_clause(ClauseSearch *search, Query *query, Index rti)
{
	RangeTblEntry *rte = list_nth(query->rtable, rti - 1);
	const char *obstacle;
	CommonTableExpr *pass;
	int depth = search->depth;

	if (!is_our_sample(rte))
		return;
	if (search->clauses++ == 0)
		search->distributed = uses_citus_table(search->statement);

	obstacle = obstacle_to_direct_access(rte->relid,
										 rte->inh || is_expanded_later(rte));
	if (!obstacle)
	{
		number_clause(rte);
		return;
	}

	check_one_pass(query, rti, search->parameters, search->distributed,
				   obstacle);
	pass = replace_by_one_pass(
		query, rti, depth,
		name_one_pass(search->statement->cteList, &search->names_tried));

	/* Its argument, or a policy, may take a sample too. */
	search->depth = 0;
	find_clauses(pass->ctequery, search);
	search->depth = depth;
	search->passes = lappend(search->passes, pass);
}

static bool
find_clauses(Node *node, void *context)
{
	ClauseSearch *search = context;
	Query *query = (Query *) node;

	if (node == NULL)
		return false;
	if (!IsA(node, Query))
		return expression_tree_walker(node, find_clauses, search);

	search->depth++;
	for (int rti = 1; rti <= list_length(query->rtable); rti++)
		prepare_clause(search, query, rti);
	query_tree_walker(query, find_clauses, search, QTW_IGNORE_JOINALIASES);
	search->depth--;
	return false;
}

static List *
sampled_tables(Query *statement)
{
	List *tables = NIL;
	ListCell *cell;

	foreach (cell, nodes_of_type(statement, T_RangeTblEntry))
		if (is_our_sample(lfirst(cell)))
			tables = lappend(tables, lfirst(cell));
	return tables;
}

/*
 *	SELECT ... FROM orders TABLESAMPLE VITTER(100)
 *
 * If the rows of "orders" are in local heaps, the clause only gets a number.
 * Otherwise it becomes a reference to a new WITH query: see one_pass.c.
 */
void
prepare_sample_clauses(Query *statement, ParamListInfo parameters)
{
	ClauseSearch search = {
		.statement = statement, .parameters = parameters, .depth = -1};

	find_clauses((Node *) statement, &search);
	if (search.passes != NIL)
		statement->cteList =
			list_concat(list_copy(search.passes), statement->cteList);
	if (search.distributed)
		keep_citus_from_copying(statement, sampled_tables(statement));
	if (search.distributed && search.passes != NIL)
	{
		avoid_repartition_joins(statement, search.passes);
		move_with_into_insert(statement);
		run_writes_apart(statement);
	}
}
