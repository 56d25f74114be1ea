/*
 * column_uses.c
 *	  Which columns of a table a query uses, and where it lists them.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"

#include "support/compat.h"
#include "support/tree_search.h"
#include "tablesample/recognize/column_uses.h"

typedef struct ColumnSearch
{
	Index rti;
	Bitmapset *used;
} ColumnSearch;

static bool
note_column(Node *node, int depth, void *context)
{
	ColumnSearch *search = context;
	const Var *var = (Var *) node;

	if (IsA(node, Var) && var->varno == (int) search->rti &&
		(int) var->varlevelsup == depth - 1)
		search->used =
			bms_add_member(search->used, ATTRIBUTE_KEY(var->varattno));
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
	ColumnSearch search = {.rti = rti};
	List *policies = rte->securityQuals;

	search.used = bms_copy(rights_to_check(query, rte)->selectedCols);
	rte->securityQuals = NIL;
	search_tree((Node *) query, QTW_IGNORE_JOINALIASES, note_column, &search);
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
