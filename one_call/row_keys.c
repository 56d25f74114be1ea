/*
 * row_keys.c
 *	  The columns that tell apart the rows of an entry in FROM.
 */
#include "postgres.h"

#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/pg_am_d.h"
#include "catalog/pg_constraint.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "parser/parsetree.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "one_call/row_keys.h"
#include "support/compat.h"

/*
 * A primary key; or else the address, where that is sure to exist and to last;
 * or else all the columns that the statement leaves alone.
 */
List *
row_key(const Query *query, int rti)
{
	RangeTblEntry *rte = rt_fetch(rti, query->rtable);
	bool is_target = rti == query->resultRelation;
	List *key = NIL;
	Bitmapset *primary;
	Relation table;
	Oid constraint;

	if (rte->rtekind != RTE_RELATION)
		return rte->rtekind == RTE_RESULT || is_group_entry(rte)
				   ? NIL
				   : list_make1(makeWholeRowVar(rte, rti, 0, true));

	table = table_open(rte->relid, NoLock);
	primary = get_primary_key_attnos(rte->relid, false, &constraint);
	if (primary == NULL && query->commandType == CMD_SELECT &&
		table->rd_rel->relam == HEAP_TABLE_AM_OID &&
		RELKIND_HAS_STORAGE(rte->relkind) && !table->rd_rel->relhassubclass &&
		!has_superclass(rte->relid))
		key = list_make1(makeVar(rti, SelfItemPointerAttributeNumber, TIDOID,
								 -1, InvalidOid, 0));
	else
		for (AttrNumber number = 1;
			 number <= RelationGetNumberOfAttributes(table); number++)
		{
			Form_pg_attribute column = TupleDescAttr(table->rd_att, number - 1);

			if (primary != NULL
					? bms_is_member(number - FirstLowInvalidHeapAttributeNumber,
									primary)
					: !column->attisdropped && !column->attgenerated &&
						  !(is_target && query->commandType == CMD_UPDATE &&
							get_tle_by_resno(query->targetList, number)))
				key = lappend(key, makeVar(rti, number, column->atttypid,
										   column->atttypmod,
										   column->attcollation, 0));
		}
	table_close(table, NoLock);
	return key;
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
		const Var *own = (Var *) strip_implicit_coercions(
			list_nth(((OpExpr *) condition)->args, side));
		const Var *other = (Var *) strip_implicit_coercions(
			list_nth(((OpExpr *) condition)->args, 1 - side));

		if (IsA(own, Var) && IsA(other, Var) &&
			own->varlevelsup + other->varlevelsup == 0 &&
			own->varno == column->varno && own->varattno == column->varattno &&
			bms_is_member(other->varno, known))
			return true;
	}
	return false;
}

bool
has_one_match(const Query *query, int rti, List *conditions,
			  const Bitmapset *known)
{
	const RangeTblEntry *rte = rt_fetch(rti, query->rtable);
	ListCell *cell;
	Oid constraint;

	if (rte->rtekind != RTE_RELATION ||
		get_primary_key_attnos(rte->relid, false, &constraint) == NULL)
		return rte->rtekind == RTE_RESULT;
	foreach (cell, row_key(query, rti))
		if (!is_equated((Node *) conditions, lfirst(cell), known))
			return false;
	return true;
}
