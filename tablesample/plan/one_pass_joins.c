/*
 * one_pass_joins.c
 *	  Joining a sample to Citus tables that are not co-located.
 *
 * Citus can repartition only a join of plain tables, so it would refuse
 *
 *		FROM a TABLESAMPLE VITTER(n) JOIN b USING (x) JOIN c USING (y)
 *
 * once "a" is a WITH query.  We make a subquery of every distributed table but
 * one.  Citus still joins those in place that it can, and fetches the others
 * and sends them to that one's shards.
 */
#include "postgres.h"

#include "catalog/pg_constraint.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "utils/guc.h"

#include "support/citus.h"
#include "support/compat.h"
#include "support/query_levels.h"
#include "support/tree_search.h"
#include "tablesample/plan/one_pass.h"
#include "tablesample/plan/one_pass_joins.h"
#include "tablesample/recognize/column_uses.h"

typedef struct SampleSearch
{
	List *samples;	/* WITH queries that take a sample, or read one */
	int references; /* to those, so far */
} SampleSearch;

typedef struct ConditionSearch
{
	int rti;
	List *conditions;
} ConditionSearch;

/* Renumbers the table's columns for its subquery, or finds something else. */
static bool
needs_more_than_table(Node *node, int depth, void *rti)
{
	Var *var = (Var *) node;

	if (!IsA(node, Var))
		return IsA(node, SubLink);
	if (var->varno != *(int *) rti || var->varlevelsup > 0)
		return true;
	var->varno = var->varnosyn = 1;
	var->varattnosyn = var->varattno;
	return false;
}

/* Citus would fetch the whole table, whatever the query asks of its rows. */
static bool
copy_conditions(Node *node, void *context)
{
	ConditionSearch *search = context;

	if (node == NULL || IsA(node, RangeTblRef))
		return false;
	if (IsA(node, FromExpr) || IsA(node, JoinExpr) || IsA(node, List) ||
		is_andclause(node))
		return expression_tree_walker(node, copy_conditions, search);

	node = copyObject(node);
	if (!any_node(node, needs_more_than_table, &search->rti) &&
		!contain_volatile_functions(node))
		search->conditions = lappend(search->conditions, node);
	return false;
}

static void
separate_table(Query *query, int rti)
{
	ConditionSearch search = {.rti = rti};
	Query *subquery;

	copy_conditions((Node *) query->jointree, &search);
	subquery = replace_by_subquery(query, rti);
	if (search.conditions != NIL)
		subquery->jointree->quals =
			(Node *) make_ands_explicit(search.conditions);
}

/* A subquery has no row type, system columns or primary key to group by. */
static bool
can_separate(Query *query, int rti)
{
	Oid key;

	get_primary_key_attnos(rt_fetch(rti, query->rtable)->relid, false, &key);
	return !list_member_oid(query->constraintDeps, key) &&
		   !has_special_columns(used_columns(query, rti));
}

static void
separate_tables(Query *query)
{
	List *tables = NIL;
	bool one_stays = false;
	ListCell *cell;

	if (query->commandType != CMD_SELECT || query->rowMarks != NIL)
		return;

	foreach (cell, query->rtable)
	{
		RangeTblEntry *rte = lfirst(cell);
		int rti = foreach_current_index(cell) + 1;

		/* Citus repartitions no outer join, with or without a sample. */
		if (rte->rtekind == RTE_JOIN && rte->jointype != JOIN_INNER)
			return;
		if (rte->rtekind != RTE_RELATION ||
			!has_distribution_column(rte->relid))
			continue;
		if (can_separate(query, rti))
			tables = lappend_int(tables, rti);
		else
			one_stays = true;
	}
	for_each_from (cell, tables, one_stays ? 0 : 1)
		separate_table(query, lfirst_int(cell));
}

static bool
find_joins(Node *node, void *context)
{
	SampleSearch *search = context;
	int before = search->references;

	if (node == NULL)
		return false;
	if (IsA(node, RangeTblEntry))
	{
		RangeTblEntry *rte = (RangeTblEntry *) node;

		if (rte->rtekind == RTE_CTE &&
			with_query_named(search->samples, rte->ctename))
			search->references++;
	}
	else if (IsA(node, Query))
	{
		query_tree_walker((Query *) node, find_joins, search,
						  QTW_EXAMINE_RTES_BEFORE);
		if (search->references > before)
			separate_tables((Query *) node);
	}
	else
	{
		expression_tree_walker(node, find_joins, search);
		if (IsA(node, CommonTableExpr) && search->references > before)
			search->samples = lappend(search->samples, node);
	}
	return false;
}

void
avoid_repartition_joins(Query *statement, List *passes)
{
	const char *allowed =
		GetConfigOption("citus.enable_repartition_joins", true, false);
	SampleSearch search = {.samples = list_copy(passes)};

	if (allowed != NULL && strcmp(allowed, "on") == 0)
		find_joins((Node *) statement, &search);
}
