/*
 * column_uses.c
 *	  Which columns of a table a query uses, and where it lists them.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"

#include "tablesample/column_uses.h"
#include "support/compat.h"

typedef struct ColumnSearch
{
	Index rti;
	int depth;
	Bitmapset *used;
} ColumnSearch;

static bool
find_columns(Node *node, void *context)
{
	ColumnSearch *search = context;

	if (node == NULL)
		return false;
	if (IsA(node, Var))
	{
		Var *var = (Var *) node;

		if (var->varno == (int) search->rti &&
			(int) var->varlevelsup == search->depth)
			search->used =
				bms_add_member(search->used, ATTRIBUTE_KEY(var->varattno));
		return false;
	}
	if (!IsA(node, Query))
		return expression_tree_walker(node, find_columns, search);

	search->depth++;
	query_tree_walker((Query *) node, find_columns, search,
					  QTW_IGNORE_JOINALIASES);
	search->depth--;
	return false;
}

/*
 * A join lists every column of its tables, used or not.  Those that the query
 * reads by way of a join are among the ones that it needs rights to.  What
 * only the table's policies read is left out.
 */
Bitmapset *
used_columns(Query *query, Index rti)
{
	RangeTblEntry *rte = rt_fetch(rti, query->rtable);
	ColumnSearch search = {.rti = rti, .depth = -1};
	List *policies = rte->securityQuals;

	search.used = bms_copy(rights_to_check(query, rte)->selectedCols);
	rte->securityQuals = NIL;
	find_columns((Node *) query, &search);
	rte->securityQuals = policies;
	return search.used;
}

bool
has_special_columns(const Bitmapset *used)
{
	return used && bms_next_member(used, -1) <= ATTRIBUTE_KEY(0);
}

static bool
is_reference_to(const Node *node, Index rti)
{
	return IsA(node, RangeTblRef) &&
		   ((const RangeTblRef *) node)->rtindex == (int) rti;
}

List **
columns_in_join(Query *query, Node *from, Index rti)
{
	List *parts = NIL;
	ListCell *cell;

	if (IsA(from, FromExpr))
		parts = ((FromExpr *) from)->fromlist;
	else if (IsA(from, JoinExpr))
	{
		JoinExpr *join = (JoinExpr *) from;

		if (is_reference_to(join->larg, rti))
			return &rt_fetch(join->rtindex, query->rtable)->joinleftcols;
		if (is_reference_to(join->rarg, rti))
			return &rt_fetch(join->rtindex, query->rtable)->joinrightcols;
		parts = list_make2(join->larg, join->rarg);
	}

	foreach (cell, parts)
	{
		List **columns = columns_in_join(query, lfirst(cell), rti);

		if (columns)
			return columns;
	}
	return NULL;
}
