/*
 * citus_plans.c
 *	  Changes to a query that alter how Citus plans it, and not its meaning.
 *
 * Citus has no interface for this, so each gives it a reason of its own not to
 * send a query along as it stands.  The names in parentheses are Citus's.
 */
#include "postgres.h"

#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/fmgroids.h"

#include "support/citus.h"
#include "support/citus_plans.h"
#include "support/compat.h"
#include "support/subqueries.h"

static Node *
zero(void)
{
	return (Node *) makeConst(INT8OID, -1, InvalidOid, sizeof(int64),
							  Int64GetDatum(0), false, FLOAT8PASSBYVAL);
}

/* Citus sends no subquery with an OFFSET to several shards. */
void
run_first(Query *subquery)
{
	if (subquery->limitOffset == NULL)
		subquery->limitOffset = zero();
}

/* Nor does it send random() to replicas, even where COALESCE never gets to it.
 */
void
keep_off_replicas(Query *subquery)
{
	FuncExpr *random = makeFuncExpr(F_RANDOM, FLOAT8OID, NIL, InvalidOid,
									InvalidOid, COERCE_EXPLICIT_CALL);
	List *offsets = list_make2(zero(), make_cast((Node *) random, INT8OID));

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
	ListCell *outer;
	ListCell *inner;

	if (source == NULL || statement->hasModifyingCTE || statement->hasSubLinks)
		return;
	foreach (outer, statement->cteList)
		foreach (inner, source->cteList)
			if (strcmp(lfirst_node(CommonTableExpr, outer)->ctename,
					   lfirst_node(CommonTableExpr, inner)->ctename) == 0)
				return;

	IncrementVarSublevelsUp((Node *) source, -1, 1);
	source->cteList = list_concat(statement->cteList, source->cteList);
	source->hasRecursive |= statement->hasRecursive;
	statement->cteList = NIL;
	statement->hasRecursive = false;
}

/*
 * Citus plans each copy of a NOT MATERIALIZED query as a statement of its own,
 * which would draw a sample of its own.  Nor does it count the references that
 * the copies make to other WITH queries.
 */
void
keep_citus_from_copying(List *with_queries)
{
	ListCell *cell;

	foreach (cell, with_queries)
		lfirst_node(CommonTableExpr, cell)->ctematerialized =
			CTEMaterializeDefault;
}
