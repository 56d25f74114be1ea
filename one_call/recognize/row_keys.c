/*
 * row_keys.c
 *	  The columns that tell apart the rows of an entry in FROM.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "access/transam.h"
#include "catalog/pg_class.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "one_call/recognize/row_keys.h"
#include "support/heaps.h"
#include "support/query_levels.h"

static List *
primary_key(Oid table, int rti)
{
	Oid constraint;
	Bitmapset *columns = get_primary_key_attnos(table, false, &constraint);
	List *key = NIL;
	int member = -1;

	while ((member = bms_next_member(columns, member)) >= 0)
	{
		Var *var = makeVar(rti, member + FirstLowInvalidHeapAttributeNumber,
						   InvalidOid, -1, InvalidOid, 0);

		get_atttypetypmodcoll(table, var->varattno, &var->vartype,
							  &var->vartypmod, &var->varcollid);
		key = lappend(key, var);
	}
	return key;
}

/* TimescaleDB's chunks inherit, and refuse to give the address of some rows. */
static bool
has_addresses(Oid relid)
{
	bool has = true;
	ListCell *cell;

	/* Unlocked, since the query may prune them; so one may be gone. */
	foreach (cell, find_all_inheritors(relid, NoLock, NULL))
	{
		HeapTuple tuple =
			SearchSysCache1(RELOID, ObjectIdGetDatum(lfirst_oid(cell)));
		Form_pg_class table;

		if (!HeapTupleIsValid(tuple))
			continue;
		table = (Form_pg_class) GETSTRUCT(tuple);
		has &= table->relkind == RELKIND_PARTITIONED_TABLE ||
			   (is_local_heap(table) &&
				(table->relispartition || !has_superclass(table->oid)));
		ReleaseSysCache(tuple);
	}
	return has;
}

/* The columns that it groups by, or those that pass on the key of its FROM */
static bool
subquery_key(const Query *subquery, int rti, List **key)
{
	List *distinct = subquery->distinctClause ? subquery->distinctClause
											  : subquery->groupClause;
	List *from = subquery->jointree ? subquery->jointree->fromlist : NIL;
	List *values = get_sortgrouplist_exprs(distinct, subquery->targetList);
	List *columns = NIL;
	ListCell *cell;

	if (subquery->commandType != CMD_SELECT || subquery->hasTargetSRFs ||
		subquery->groupingSets != NIL ||
		(distinct == NIL &&
		 (subquery->hasAggs || list_length(from) != 1 ||
		  !IsA(linitial(from), RangeTblRef) ||
		  !row_key(subquery, linitial_node(RangeTblRef, from)->rtindex,
				   &values))))
		return false;
	foreach (cell, values)
	{
		TargetEntry *column = tlist_member(lfirst(cell), subquery->targetList);

		if (column == NULL || column->resjunk)
			return false;
		columns = lappend(columns, makeVarFromTargetEntry(rti, column));
	}
	*key = columns;
	return true;
}

static bool
has_distinct_rows(const RangeTblEntry *rte)
{
	const FuncExpr *call =
		(FuncExpr *) linitial_node(RangeTblFunction, rte->functions)->funcexpr;

	return !rte->lateral &&
		   (rte->funcordinality ||
			(list_length(rte->functions) == 1 && IsA(call, FuncExpr) &&
			 call->funcid < FirstGenbkiObjectId &&
			 strcmp(get_func_name(call->funcid), "generate_series") == 0));
}

/*
 * Of anything but a table.  A subquery's whole row would have its unused
 * columns computed.
 */
static bool
derived_key(const Query *query, int rti, List **key)
{
	RangeTblEntry *rte = rt_fetch(rti, query->rtable);
	const CommonTableExpr *cte;

	if (rte->rtekind == RTE_SUBQUERY)
		return !rte->lateral && subquery_key(rte->subquery, rti, key);
	if (rte->rtekind != RTE_CTE && rte->rtekind != RTE_FUNCTION &&
		rte->rtekind != RTE_VALUES)
		return rte->rtekind == RTE_RESULT;

	*key = list_make1(makeWholeRowVar(rte, rti, 0, true));
	if (rte->rtekind != RTE_CTE)
		return rte->rtekind == RTE_FUNCTION && has_distinct_rows(rte);
	cte = rte->ctelevelsup == 0 ? with_query_named(query->cteList, rte->ctename)
								: NULL;
	return cte != NULL && subquery_key((Query *) cte->ctequery, rti, key);
}

bool
row_key(const Query *query, int rti, List **key)
{
	RangeTblEntry *rte = rt_fetch(rti, query->rtable);
	bool is_written =
		rti == query->resultRelation && query->commandType != CMD_DELETE;
	ListCell *cell;

	*key = NIL;
	if (rte->rtekind != RTE_RELATION || rte->relkind == RELKIND_COMPOSITE_TYPE)
		return derived_key(query, rti, key);

	/* RETURNING sees a row that was written at its new address, and key. */
	*key = primary_key(rte->relid, rti);
	foreach (cell, *key)
		if (is_written && query->commandType == CMD_UPDATE &&
			get_tle_by_resno(query->targetList,
							 lfirst_node(Var, cell)->varattno))
		{
			*key = NIL;
			break;
		}

	/* Only partitions have their parent's key. */
	if (*key != NIL)
		return rte->relkind == RELKIND_PARTITIONED_TABLE ||
			   !has_subclass(rte->relid);
	if (is_written || !has_addresses(rte->relid))
		return false;

	*key = list_make1(makeVar(rti, SelfItemPointerAttributeNumber, TIDOID, -1,
							  InvalidOid, 0));
	if (has_subclass(rte->relid))
		*key = lappend(*key, makeVar(rti, TableOidAttributeNumber, OIDOID, -1,
									 InvalidOid, 0));
	return true;
}

static bool
is_equated(Node *condition, const Var *column, const Bitmapset *known)
{
	ListCell *cell;

	if (condition != NULL && is_andclause(condition))
		condition = (Node *) ((BoolExpr *) condition)->args;
	if (condition != NULL && IsA(condition, List))
		foreach (cell, (List *) condition)
			if (is_equated(lfirst(cell), column, known))
				return true;
	if (!is_opclause(condition) ||
		!op_mergejoinable(((OpExpr *) condition)->opno, column->vartype))
		return false;

	for (int side = 0; side < 2; side++)
	{
		const Var *own = list_nth(((OpExpr *) condition)->args, side);
		const Var *other = (Var *) strip_implicit_coercions(
			list_nth(((OpExpr *) condition)->args, 1 - side));

		/* Any other cast might make two keys equal. */
		if (IsA(own, RelabelType))
			own = (Var *) ((RelabelType *) own)->arg;
		if (IsA(own, Var) && IsA(other, Var) &&
			own->varlevelsup + other->varlevelsup == 0 &&
			own->varno == column->varno && own->varattno == column->varattno &&
			bms_is_member(other->varno, known))
			return true;
	}
	return false;
}

/* Asked before the joins are planned; afterwards, is_to_one() would do. */
bool
has_one_match(const Query *query, int rti, List *conditions,
			  const Bitmapset *known)
{
	List *key;
	ListCell *cell;

	if (!row_key(query, rti, &key))
		return false;
	foreach (cell, key)
		if (!is_equated((Node *) conditions, lfirst(cell), known))
			return false;
	return true;
}
