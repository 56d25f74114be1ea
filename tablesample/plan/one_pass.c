/*
 * one_pass.c
 *	  TABLESAMPLE VITTER for rows that have no address on this server.
 *
 * "t TABLESAMPLE VITTER(n)" becomes a reference to
 *
 *		WITH sample AS MATERIALIZED (
 *			SELECT columns FROM t ORDER BY random() LIMIT n)
 *
 * which has the same distribution, and which whatever supplies the rows knows
 * how to plan.  Citus, for one, asks each shard for its n smallest keys.  At
 * the head of the statement it is run once, wherever the clause stood, and no
 * condition of the query moves into it.
 */
#include "postgres.h"

#include "access/table.h"
#include "catalog/heap.h"
#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/tlist.h"
#include "parser/parse_oper.h"
#include "parser/parse_relation.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/rel.h"

#include "support/citus.h"
#include "support/compat.h"
#include "support/query_levels.h"
#include "support/subqueries.h"
#include "tablesample/plan/one_pass.h"
#include "tablesample/recognize/column_uses.h"

/*
 * Selects the columns that the query knows the table by, with NULL for the
 * unused ones, and then the whole row and system columns as far as needed.
 * Returns the new position of each attribute.
 */
static AttrNumber *
select_columns(Query *pass, RangeTblEntry *rte, const Bitmapset *used)
{
	Relation rel = table_open(rte->relid, NoLock);
	AttrNumber *positions =
		palloc0(ATTRIBUTE_KEY(RelationGetNumberOfAttributes(rel) + 1) *
				sizeof(AttrNumber));
	bool whole = bms_is_member(ATTRIBUTE_KEY(0), used);

	add_to_from(pass, rte);

	/* A view lacks the columns that are newer than it. */
	for (int number = 1; number <= list_length(rte->eref->colnames); number++)
	{
		Form_pg_attribute column = TupleDescAttr(rel->rd_att, number - 1);
		const char *name = strVal(list_nth(rte->eref->colnames, number - 1));
		bool is_used = bms_is_member(ATTRIBUTE_KEY(number), used);
		Expr *value;

		if (*name == '\0')
			continue;

		if ((is_used || whole) && !column->attisdropped)
			value =
				(Expr *) makeVar(1, number, column->atttypid, column->atttypmod,
								 column->attcollation, 0);
		else
			value = (Expr *) makeNullConst(INT4OID, -1, InvalidOid);
		positions[ATTRIBUTE_KEY(number)] = add_column(pass, value, name);
	}
	table_close(rel, NoLock);

	if (whole)
		positions[ATTRIBUTE_KEY(0)] = add_column(
			pass, (Expr *) makeWholeRowVar(rte, 1, 0, false), "whole_row");
	for (int number = -1; ATTRIBUTE_KEY(number) > 0; number--)
		if (bms_is_member(ATTRIBUTE_KEY(number), used))
		{
			const FormData_pg_attribute *column =
				SystemAttributeDefinition(number);

			positions[ATTRIBUTE_KEY(number)] =
				add_column(pass,
						   (Expr *) makeVar(1, number, column->atttypid, -1,
											InvalidOid, 0),
						   NameStr(column->attname));
		}
	return positions;
}

static void
sort_and_limit(Query *pass, Node *size)
{
	TargetEntry *key =
		makeTargetEntry((Expr *) make_random_call(),
						list_length(pass->targetList) + 1, NULL, true);
	SortGroupClause *sort = makeNode(SortGroupClause);

	sort->tleSortGroupRef = key->ressortgroupref = 1;
	get_sort_group_operators(FLOAT8OID, true, true, false, &sort->sortop,
							 &sort->eqop, NULL, &sort->hashable);
	pass->targetList = lappend(pass->targetList, key);
	pass->sortClause = list_make1(sort);

	/* LIMIT NULL would return every row, whereas LIMIT -1 is an error. */
	pass->limitCount = make_coalesce(list_make2(size, make_bigint(-1)));
	pass->limitOption = LIMIT_OPTION_COUNT;
	pass->hasSubLinks = checkExprHasSubLink(size);
}

static Node *
renumber_column(ReplacedVar *var, replace_rte_variables_context *context)
{
	const AttrNumber *positions = context->callback_arg;
	Var *copy = copyObject(var);

	copy->varattno = positions[ATTRIBUTE_KEY(var->varattno)];
	if (copy->varnosyn == (Index) copy->varno)
		copy->varattnosyn = copy->varattno;
	return (Node *) copy;
}

static void
renumber_columns(Query *query, Index rti, AttrNumber *positions)
{
	List **joined;
	ListCell *cell;

	*query = *(Query *) replace_rte_variables((Node *) query, (int) rti, 0,
											  renumber_column, positions, NULL);
	joined = columns_in_join(query, (Node *) query->jointree, rti);
	if (joined)
	{
		*joined = list_copy(*joined);
		foreach (cell, *joined)
			lfirst_int(cell) = positions[ATTRIBUTE_KEY(lfirst_int(cell))];
	}
}

static RangeTblEntry *
make_reference(const CommonTableExpr *cte, const char *alias, int depth)
{
	RangeTblEntry *rte = makeNode(RangeTblEntry);

	rte->rtekind = RTE_CTE;
	rte->ctename = cte->ctename;
	rte->ctelevelsup = depth;
	rte->coltypes = cte->ctecoltypes;
	rte->coltypmods = cte->ctecoltypmods;
	rte->colcollations = cte->ctecolcollations;
	rte->eref = makeAlias(alias, list_copy(cte->ctecolnames));
	rte->alias = copyObject(rte->eref);
	rte->inFromCl = true;
	return rte;
}

static Node *
select_for_policy(ReplacedVar *var, replace_rte_variables_context *context)
{
	Query *pass = context->callback_arg;
	Expr *value = (Expr *) makeVar(1, var->varattno, var->vartype,
								   var->vartypmod, var->varcollid, 0);
	TargetEntry *selected = tlist_member(value, pass->targetList);
	Var *copy = copyObject(var);

	copy->varattno = copy->varattnosyn =
		selected ? selected->resno : add_column(pass, value, "for_policy");
	return (Node *) copy;
}

/*
 * Policies filter the sample.  They do so inside the WITH query, since Citus
 * would drop them from a reference to it.
 */
static Query *
filter_by_policies(Query *pass, List *policies)
{
	Query *filter = make_select();
	BooleanTest *allowed = makeNode(BooleanTest);
	ListCell *cell;

	foreach (cell, pass->targetList)
		add_column(filter, (Expr *) makeVarFromTargetEntry(1, lfirst(cell)),
				   lfirst_node(TargetEntry, cell)->resname);

	policies = (List *) replace_rte_variables((Node *) policies, 1, 0,
											  select_for_policy, pass, NULL);
	add_to_from(filter, make_subquery_entry(pass, "drawn"));

	/* As one condition they keep their order, and so hide rows in turn. */
	allowed->arg = make_ands_explicit(policies);
	allowed->booltesttype = IS_TRUE;
	allowed->location = -1;
	filter->jointree->quals = (Node *) allowed;
	filter->hasSubLinks = checkExprHasSubLink((Node *) policies);
	return filter;
}

CommonTableExpr *
make_one_pass(Query *query, RangeTblEntry *sampled, List *columns, char *name,
			  RangeTblEntry **reference)
{
	RangeTblEntry *table = copyObject(sampled);
	Query *pass = make_select();
	CommonTableExpr *cte;
	ListCell *cell;

	add_to_from(pass, table);
	foreach (cell, columns)
	{
		Var *column = lfirst_node(Var, cell);

		add_column(pass,
				   (Expr *) makeVar(1, column->varattno, column->vartype,
									column->vartypmod, column->varcollid, 0),
				   get_rte_attribute_name(table, column->varattno));
	}
	sort_and_limit(pass, linitial(table->tablesample->args));
	table->tablesample = NULL;
	table->securityQuals = NIL;
	table->lateral = false;
	copy_rights(table, query, pass);

	cte = make_with_query(pass, name);
	*reference = make_reference(cte, "drawn", 0);
	return cte;
}

/* 	SELECT ... FROM foreign_or_sharded TABLESAMPLE VITTER(100) */
CommonTableExpr *
replace_by_one_pass(Query *query, Index rti, int depth, char *name)
{
	RangeTblEntry *table = rt_fetch(rti, query->rtable);
	Query *pass = make_select();
	AttrNumber *positions =
		select_columns(pass, table, used_columns(query, rti));
	Query *sample = pass;
	CommonTableExpr *cte;

	ChangeVarNodes((Node *) table->securityQuals, (int) rti, 1, 0);

	/* Shards apply their policies themselves, before the draw. */
	if (table->securityQuals != NIL && !is_citus_table(table->relid))
	{
		sample = filter_by_policies(pass, table->securityQuals);
		table->securityQuals = NIL;
	}
	sort_and_limit(pass, linitial(table->tablesample->args));
	pass->hasSubLinks |= checkExprHasSubLink((Node *) table->securityQuals);
	table->tablesample = NULL;
	cte = make_with_query(sample, name);

	lfirst(list_nth_cell(query->rtable, (int) rti - 1)) =
		make_reference(cte, table->eref->aliasname, depth);
	move_rights(table, query, pass);
	renumber_columns(query, rti, positions);
	return cte;
}

Query *
replace_by_subquery(Query *query, Index rti)
{
	RangeTblEntry *table = rt_fetch(rti, query->rtable);
	Query *subquery = make_select();
	AttrNumber *positions =
		select_columns(subquery, table, used_columns(query, rti));

	ChangeVarNodes((Node *) table->securityQuals, (int) rti, 1, 0);
	subquery->hasSubLinks = checkExprHasSubLink((Node *) table->securityQuals);
	lfirst(list_nth_cell(query->rtable, (int) rti - 1)) =
		make_subquery_entry(subquery, table->eref->aliasname);
	move_rights(table, query, subquery);
	renumber_columns(query, rti, positions);

	/* Renumbering has made a copy. */
	return rt_fetch(rti, query->rtable)->subquery;
}

/* The planner looks a WITH query up by its name. */
char *
name_one_pass(const List *with_queries, int *names_tried)
{
	char *name;

	do
		name = psprintf("VITTER sample %d", ++*names_tried);
	while (with_query_named(with_queries, name));
	return name;
}
