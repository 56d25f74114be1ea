/*
 * sample_clauses.c
 *	  Finds a query's TABLESAMPLE clauses before it is planned.
 *
 * This is the only time at which a clause can still be replaced, if the rows
 * of its table have no addresses to draw from.  The other clauses are numbered,
 * because the planner copies subqueries that it believes to give the same rows
 * each time, and the copies must then draw alike.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/planner.h"

#include "tablesample/direct_access.h"
#include "tablesample/one_pass.h"
#include "tablesample/one_pass_joins.h"
#include "tablesample/one_pass_limits.h"
#include "tablesample/sample_clauses.h"
#include "tablesample/sample_planner.h"
#include "support/citus.h"
#include "support/citus_plans.h"
#include "support/timescaledb.h"
#include "support/compat.h"

typedef struct ClauseSearch
{
	Query *statement;
	ParamListInfo parameters;
	bool distributed; /* known from the first sample on */
	List *written;	  /* the WITH queries that the statement came with */
	int names_tried;
	int depth;	  /* of the query being searched, below the outermost */
	List *passes; /* WITH queries, each after those that it reads */
	int samples;
	int with_references;
	List *copyable; /* NOT MATERIALIZED queries with one of those two inside */
} ClauseSearch;

static planner_hook_type previous_hook;
static uint64 clauses_seen;

static bool find_clauses(Node *node, void *context);

/* The planner looks a WITH query up by its name. */
static char *
choose_name(ClauseSearch *search)
{
	char *name = psprintf("VITTER sample %d", ++search->names_tried);
	ListCell *cell;

	foreach (cell, search->written)
		if (strcmp(lfirst_node(CommonTableExpr, cell)->ctename, name) == 0)
			return choose_name(search);
	return name;
}

static void
route_clause(ClauseSearch *search, Query *query, Index rti)
{
	RangeTblEntry *rte = list_nth(query->rtable, rti - 1);
	const char *obstacle;
	CommonTableExpr *pass;
	int depth = search->depth;

	if (rte->rtekind == RTE_CTE)
		search->with_references++;
	if (!is_our_sample(rte))
		return;
	if (search->samples++ == 0)
		search->distributed = uses_citus_table(search->statement);

	obstacle = obstacle_to_direct_access(rte->relid,
										 rte->inh || is_expanded_later(rte));
	if (!obstacle)
	{
		rte->enrtuples = (double) ++clauses_seen;
		return;
	}

	check_one_pass(query, rti, search->parameters, search->distributed,
				   obstacle);
	pass = replace_by_one_pass(query, rti, depth, choose_name(search));

	/* Its argument, or a policy, may take a sample too. */
	search->depth = 0;
	find_clauses(pass->ctequery, search);
	search->depth = depth;
	search->passes = lappend(search->passes, pass);
}

static bool
search_with_query(ClauseSearch *search, CommonTableExpr *cte)
{
	int before = search->samples + search->with_references;

	find_clauses(cte->ctequery, search);
	if (cte->ctematerialized == CTEMaterializeNever &&
		search->samples + search->with_references > before)
		search->copyable = lappend(search->copyable, cte);
	return false;
}

static bool
find_clauses(Node *node, void *context)
{
	ClauseSearch *search = context;
	Query *query = (Query *) node;

	if (node == NULL)
		return false;
	if (IsA(node, CommonTableExpr))
		return search_with_query(search, (CommonTableExpr *) node);
	if (!IsA(node, Query))
		return expression_tree_walker(node, find_clauses, search);

	search->depth++;
	for (int rti = 1; rti <= list_length(query->rtable); rti++)
		route_clause(search, query, rti);
	query_tree_walker(query, find_clauses, search, QTW_IGNORE_JOINALIASES);
	search->depth--;
	return false;
}

static PlannedStmt *
plan_with_clauses(Query *query, const char *text, int options,
				  ParamListInfo parameters MORE_PLANNER_PARAMETERS)
{
	ClauseSearch search = {.statement = query,
						   .parameters = parameters,
						   .written = query->cteList,
						   .depth = -1};

	find_clauses((Node *) query, &search);
	if (search.distributed)
		keep_citus_from_copying(search.copyable);
	if (search.passes != NIL)
		query->cteList = list_concat(list_copy(search.passes), query->cteList);
	if (search.distributed && search.passes != NIL)
	{
		avoid_repartition_joins(query, search.passes);
		move_with_into_insert(query);
		run_writes_apart(query);
	}

	return (previous_hook ? previous_hook : standard_planner)(
		query, text, options, parameters MORE_PLANNER_ARGUMENTS);
}

void
install_sample_clauses(void)
{
	previous_hook = planner_hook;
	planner_hook = plan_with_clauses;
}
