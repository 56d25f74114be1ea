/*
 * citus_plans.c
 *	  Changes to a query that alter how Citus plans it, and not its meaning.
 *
 * Citus has no interface for this, so each gives it a reason of its own not to
 * send a query along as it stands.  The names in parentheses are Citus's.
 */
#include "postgres.h"

#include "catalog/pg_type_d.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"

#include "support/citus.h"
#include "workarounds/citus_plans.h"
#include "support/query_levels.h"
#include "support/subqueries.h"
#include "support/tree_search.h"

/* Citus sends no subquery with an OFFSET to several shards. */
void
run_first(Query *subquery)
{
	if (subquery->limitOffset == NULL)
		subquery->limitOffset = make_bigint(0);
}

/* Nor does it send random() to replicas, even where it is never reached. */
void
keep_off_replicas(Query *subquery)
{
	List *offsets =
		list_make2(make_bigint(0), make_cast(make_random_call(), INT8OID));

	if (subquery->limitOffset != NULL)
		offsets = lcons(subquery->limitOffset, offsets);
	subquery->limitOffset = make_coalesce(offsets);
}

/*
 * Only Citus knows whether FROM still has a distributed table once the parts
 * within it have been run.  If not, it keeps back a query that claims to have a
 * sublink (DeferErrorIfFromClauseRecurs).  If so, each group is on one shard.
 */
void
run_first_unless_sharded(Query *subquery)
{
	subquery->hasSubLinks = true;
}

/*
 * Adds a WITH query that Citus will not route, and that it drops, as nothing
 * reads it, when it takes the statement apart.  A MERGE may hold nothing
 * volatile, but a SEARCH clause does as well (MergeSourceHasRouterSelect).
 */
static void
run_apart(Query *level)
{
	Query *query = make_select();
	CommonTableExpr *unread = make_with_query(query, "drawn once");

	unread->cterefcount = 0;
	if (level->commandType == CMD_MERGE)
	{
		run_first(query);
		unread->search_clause = makeNode(CTESearchClause);
	}
	else
		keep_off_replicas(query);
	level->cteList = list_append_unique(level->cteList, unread);
}

/* NULL for anything but INSERT ... SELECT */
static Query *
inserted_query(const Query *write)
{
	RangeTblRef *from;

	if (write->commandType != CMD_INSERT || write->jointree->fromlist == NIL)
		return NULL;
	from = linitial(write->jointree->fromlist);
	return rt_fetch(from->rtindex, write->rtable)->subquery;
}

void
run_writes_apart(Query *statement)
{
	Query *level = statement->commandType == CMD_INSERT
					   ? inserted_query(statement)
					   : statement;
	ListCell *cell;

	foreach (cell, statement->cteList)
		run_writes_apart(
			(Query *) lfirst_node(CommonTableExpr, cell)->ctequery);
	if (level != NULL && writes_to_replicas(statement))
		run_apart(level);
}

/*
 * Given a WITH before INSERT, Citus loses its RECURSIVE, and computes volatile
 * columns from the wrong values (WrapSubquery).
 */
void
move_with_into_insert(Query *statement)
{
	Query *source = inserted_query(statement);
	ListCell *cell;

	if (source == NULL || statement->hasModifyingCTE || statement->hasSubLinks)
		return;
	foreach (cell, statement->cteList)
		if (with_query_named(source->cteList,
							 lfirst_node(CommonTableExpr, cell)->ctename))
			return;

	IncrementVarSublevelsUp((Node *) source, -1, 1);
	source->cteList = list_concat(statement->cteList, source->cteList);
	source->hasRecursive |= statement->hasRecursive;
	statement->cteList = NIL;
	statement->hasRecursive = false;
}

static bool
draws_or_reads_with(Node *node, int depth, void *draws)
{
	return list_member_ptr(draws, node) ||
		   (IsA(node, RangeTblEntry) &&
			((RangeTblEntry *) node)->rtekind == RTE_CTE);
}

/*
 * Citus plans each copy of a NOT MATERIALIZED query as a statement of its own,
 * which would draw a sample of its own.  Nor does it count the references that
 * the copies make to other WITH queries.
 */
void
keep_citus_from_copying(Query *statement, List *draws)
{
	ListCell *cell;

	foreach (cell, nodes_of_type(statement, T_CommonTableExpr))
	{
		CommonTableExpr *cte = lfirst(cell);

		if (cte->ctematerialized == CTEMaterializeNever &&
			any_node(cte->ctequery, draws_or_reads_with, draws))
			cte->ctematerialized = CTEMaterializeDefault;
	}
}
