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

#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/heap.h"
#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/tlist.h"
#include "parser/parse_oper.h"
#include "parser/parse_relation.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "tablesample/citus.h"
#include "tablesample/one_pass.h"
#include "tablesample/sample_planner.h"
#include "tablesample/sample_size.h"
#include "support/compat.h"

/* Attribute numbers, in sets and arrays, are offset to be positive. */
#define ATTRIBUTE_KEY(number) ((number) + -FirstLowInvalidHeapAttributeNumber)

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
static Bitmapset *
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

static bool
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

/* The list in which a JOIN names the table's columns; NULL without a JOIN. */
static List **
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

/* Does an expression, depth queries deep, refer to anything outside itself? */
static bool
refers_outward(Node *node, void *context)
{
	int *depth = context;
	bool refers;

	if (node == NULL)
		return false;
	if (IsA(node, Var))
		return (int) ((Var *) node)->varlevelsup >= *depth;
	if (IsA(node, RangeTblEntry))
		return ((RangeTblEntry *) node)->rtekind == RTE_CTE &&
			   (int) ((RangeTblEntry *) node)->ctelevelsup >= *depth;
	if ((IsA(node, Aggref) && (int) ((Aggref *) node)->agglevelsup >= *depth) ||
		(IsA(node, GroupingFunc) &&
		 (int) ((GroupingFunc *) node)->agglevelsup >= *depth))
		return true;
	if (!IsA(node, Query))
		return expression_tree_walker(node, refers_outward, depth);

	++*depth;
	refers = query_tree_walker((Query *) node, refers_outward, depth,
							   QTW_EXAMINE_RTES_BEFORE);
	--*depth;
	return refers;
}

static void
refuse(const RangeTblEntry *rte, const char *what, const char *obstacle,
	   const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("cannot sample table \"%s\" with %s",
				   get_rel_name(rte->relid), what),
			errdetail_internal("%s", obstacle), errhint("%s", hint));
}

/* A size that is known already gets the errors that a scan would give it. */
static void
check_known_size(Node *argument, ParamListInfo parameters)
{
	PlannerGlobal glob = {.type = T_PlannerGlobal, .boundParams = parameters};
	PlannerInfo root = {.type = T_PlannerInfo, .glob = &glob};
	Const *size = (Const *) eval_const_expressions(&root, argument);

	if (!IsA(size, Const))
		return;
	if (size->constisnull)
		ereport(ERROR, errcode(ERRCODE_INVALID_TABLESAMPLE_ARGUMENT),
				errmsg("TABLESAMPLE parameter cannot be null"));
	size_in_rows(size->constvalue);
}

void
check_one_pass(Query *query, Index rti, ParamListInfo parameters,
			   bool distributed, const char *obstacle)
{
	RangeTblEntry *rte = rt_fetch(rti, query->rtable);
	Node *size = linitial(rte->tablesample->args);
	int depth = 0;

	if (is_percent_sample(rte))
		refuse(rte, "VITTER_PERCENT", obstacle,
			   "Count the rows, and give their share to VITTER.");
	if (rte->tablesample->repeatable)
		refuse(rte, "a seed", obstacle,
			   "Leave out REPEATABLE, or give reservoir_rows() a seed and a "
			   "query with ORDER BY.");
	if (get_parse_rowmark(query, rti))
		refuse(rte, "row locks", obstacle,
			   "Sample the keys in a subquery of WHERE, and lock the rows "
			   "that have them.");
	if (refers_outward(size, &depth))
		refuse(rte, "a size that refers to the rest of the query", obstacle,
			   "Use ORDER BY random() LIMIT n.");

	/* Citus would fetch every row, or leave it to a worker to compute n. */
	if (is_citus_table(rte->relid) &&
		(checkExprHasSubLink(size) || contain_mutable_functions(size)))
		refuse(rte, "a size that is not a constant or a parameter", obstacle,
			   "Compute the size first, and pass it as a parameter.");

	/* Citus turns the query back into text, which a wider join would break. */
	if (distributed && columns_in_join(query, (Node *) query->jointree, rti) &&
		has_special_columns(used_columns(query, rti)))
		refuse(rte, "its whole row or a system column in a JOIN", obstacle,
			   "Take the sample in a subquery that lists what it needs.");

	check_known_size(size, parameters);
}

static Query *
select_from(RangeTblEntry *rte)
{
	Query *query = makeNode(Query);
	RangeTblRef *from = makeNode(RangeTblRef);

	from->rtindex = 1;
	query->commandType = CMD_SELECT;
	query->canSetTag = true;
	query->rtable = list_make1(rte);
	query->jointree = makeFromExpr(list_make1(from), NULL);
	return query;
}

static AttrNumber
add_column(Query *pass, Expr *value, const char *name)
{
	AttrNumber position = list_length(pass->targetList) + 1;

	pass->targetList =
		lappend(pass->targetList,
				makeTargetEntry(value, position, pstrdup(name), false));
	return position;
}

/*
 * Selects the columns that the query knows the table by, with NULL for the
 * unused ones, and then the whole row and system columns as far as needed.
 * Returns the new position of each attribute.
 */
static AttrNumber *
select_columns(Query *pass, const Bitmapset *used)
{
	RangeTblEntry *rte = linitial(pass->rtable);
	Relation rel = table_open(rte->relid, NoLock);
	AttrNumber *positions =
		palloc0(ATTRIBUTE_KEY(RelationGetNumberOfAttributes(rel) + 1) *
				sizeof(AttrNumber));
	bool whole = bms_is_member(ATTRIBUTE_KEY(0), used);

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
	FuncExpr *random = makeFuncExpr(F_RANDOM, FLOAT8OID, NIL, InvalidOid,
									InvalidOid, COERCE_EXPLICIT_CALL);
	TargetEntry *key = makeTargetEntry(
		(Expr *) random, list_length(pass->targetList) + 1, NULL, true);
	SortGroupClause *sort = makeNode(SortGroupClause);
	CoalesceExpr *limit = makeNode(CoalesceExpr);

	sort->tleSortGroupRef = key->ressortgroupref = 1;
	get_sort_group_operators(FLOAT8OID, true, true, false, &sort->sortop,
							 &sort->eqop, NULL, &sort->hashable);
	pass->targetList = lappend(pass->targetList, key);
	pass->sortClause = list_make1(sort);

	/* LIMIT NULL would return every row, whereas LIMIT -1 is an error. */
	limit->coalescetype = INT8OID;
	limit->args =
		list_make2(size, makeConst(INT8OID, -1, InvalidOid, sizeof(int64),
								   Int64GetDatum(-1), false, FLOAT8PASSBYVAL));
	limit->location = -1;
	pass->limitCount = (Node *) limit;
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

static CommonTableExpr *
make_with_query(Query *pass, char *name)
{
	CommonTableExpr *cte = makeNode(CommonTableExpr);
	ListCell *cell;

	cte->ctename = name;
	cte->ctematerialized = CTEMaterializeAlways;
	cte->ctequery = (Node *) pass;
	cte->cterefcount = 1;
	cte->location = -1;
	foreach (cell, pass->targetList)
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
	RangeTblEntry *rte = makeNode(RangeTblEntry);
	Query *filter = select_from(rte);
	BooleanTest *allowed = makeNode(BooleanTest);
	ListCell *cell;

	rte->rtekind = RTE_SUBQUERY;
	rte->subquery = pass;
	rte->alias = makeAlias("drawn", NIL);
	rte->eref = makeAlias("drawn", NIL);
	rte->inFromCl = true;
	foreach (cell, pass->targetList)
		add_column(filter, (Expr *) makeVarFromTargetEntry(1, lfirst(cell)),
				   lfirst_node(TargetEntry, cell)->resname);

	policies = (List *) replace_rte_variables((Node *) policies, 1, 0,
											  select_for_policy, pass, NULL);
	foreach (cell, pass->targetList)
		rte->eref->colnames =
			lappend(rte->eref->colnames,
					makeString(lfirst_node(TargetEntry, cell)->resname));

	/* As one condition they keep their order, which hides rows from the later.
	 */
	allowed->arg = make_ands_explicit(policies);
	allowed->booltesttype = IS_TRUE;
	allowed->location = -1;
	filter->jointree->quals = (Node *) allowed;
	filter->hasSubLinks = checkExprHasSubLink((Node *) policies);
	return filter;
}

CommonTableExpr *
replace_by_one_pass(Query *query, Index rti, int depth, char *name)
{
	RangeTblEntry *table = rt_fetch(rti, query->rtable);
	Query *pass = select_from(table);
	AttrNumber *positions = select_columns(pass, used_columns(query, rti));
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
