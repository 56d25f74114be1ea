/*
 * subqueries.c
 *	  Building a subquery as the parser would, for Citus turns it into text.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "utils/fmgroids.h"

#include "support/compat.h"
#include "support/subqueries.h"

Query *
make_select(void)
{
	Query *query = makeNode(Query);

	query->commandType = CMD_SELECT;
	query->canSetTag = true;
	query->jointree = makeFromExpr(NIL, NULL);
	return query;
}

Index
add_to_from(Query *query, RangeTblEntry *rte)
{
	RangeTblRef *from = makeNode(RangeTblRef);

	query->rtable = lappend(query->rtable, rte);
	from->rtindex = list_length(query->rtable);
	query->jointree->fromlist = lappend(query->jointree->fromlist, from);
	return from->rtindex;
}

AttrNumber
add_column(Query *query, Expr *value, const char *name)
{
	AttrNumber position = list_length(query->targetList) + 1;

	query->targetList =
		lappend(query->targetList,
				makeTargetEntry(value, position, pstrdup(name), false));
	return position;
}

RangeTblEntry *
make_subquery_entry(Query *subquery, const char *alias)
{
	RangeTblEntry *rte = makeNode(RangeTblEntry);
	ListCell *cell;

	rte->rtekind = RTE_SUBQUERY;
	rte->subquery = subquery;
	rte->alias = makeAlias(alias, NIL);
	rte->eref = makeAlias(alias, NIL);
	rte->inFromCl = true;
	foreach (cell, subquery->targetList)
		rte->eref->colnames =
			lappend(rte->eref->colnames,
					makeString(lfirst_node(TargetEntry, cell)->resname));
	return rte;
}

CommonTableExpr *
make_with_query(Query *query, char *name)
{
	CommonTableExpr *cte = makeNode(CommonTableExpr);
	ListCell *cell;

	cte->ctename = name;
	cte->ctematerialized = CTEMaterializeAlways;
	cte->ctequery = (Node *) query;
	cte->cterefcount = 1;
	cte->location = -1;
	foreach (cell, query->targetList)
	{
		TargetEntry *column = lfirst(cell);
		Node *value = (Node *) column->expr;

		if (column->resjunk)
			continue;
		cte->ctecolnames =
			lappend(cte->ctecolnames, makeString(column->resname));
		cte->ctecoltypes = lappend_oid(cte->ctecoltypes, exprType(value));
		cte->ctecoltypmods = lappend_int(cte->ctecoltypmods, exprTypmod(value));
		cte->ctecolcollations =
			lappend_oid(cte->ctecolcollations, exprCollation(value));
	}
	return cte;
}

Node *
make_cast(Node *value, Oid type)
{
	return coerce_to_target_type(NULL, value, exprType(value), type, -1,
								 COERCION_EXPLICIT, COERCE_EXPLICIT_CAST, -1);
}

Node *
make_coalesce(List *values)
{
	CoalesceExpr *first = makeNode(CoalesceExpr);

	first->coalescetype = exprType(linitial(values));
	first->coalescecollid = exprCollation(linitial(values));
	first->args = values;
	first->location = -1;
	return (Node *) first;
}

Node *
make_bigint(int64 value)
{
	return (Node *) makeConst(INT8OID, -1, InvalidOid, sizeof(int64),
							  Int64GetDatum(value), false, FLOAT8PASSBYVAL);
}

Node *
make_random_call(void)
{
	return (Node *) makeFuncExpr(F_RANDOM, FLOAT8OID, NIL, InvalidOid,
								 InvalidOid, COERCE_EXPLICIT_CALL);
}
