/*
 * outer_rows.c
 *	  Which outer rows a subquery draws for.
 *
 *	CREATE VIEW offers AS
 *	  SELECT id, (SELECT reservoir_sample(...) ... WHERE kind = u.kind) FROM
 *buyers u
 *
 * Each row of the view has one sample.  Once the view is merged into a query,
 * the sublink may run for a row several times: for each use of the column, and
 * for each match in a join.  Its parameters do not say which row that is, since
 * two buyers of one kind draw independently.  So it is passed the row's key
 *too.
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
#include "optimizer/optimizer.h"
#include "optimizer/paramassign.h"
#include "parser/parsetree.h"
#include "utils/rel.h"

#include "functions/call_numbers.h"
#include "functions/outer_rows.h"
#include "functions/sample_calls.h"
#include "functions/shared_sample.h"
#include "support/compat.h"

typedef struct Scope
{
	PlannerInfo *parent;
	Index depth;
	bool in_with_query;
} Scope;

/* An entry of FROM whose row is part of the outer row */
typedef struct Source
{
	PlannerInfo *owner;
	int rti;
	Relids nulling_joins;
} Source;

typedef struct SourceSearch
{
	const Query *sublink;
	PlannerInfo *owner; /* the nearest level that it refers to */
	List *sources;
	bool has_others;
} SourceSearch;

static bool
reaches_out(Node *node, void *context)
{
	Scope scope = *(Scope *) context;
	const RangeTblEntry *rte = (RangeTblEntry *) node;
	ListCell *cell;

	if (node == NULL)
		return false;
	if (IsA(node, Var))
		return ((Var *) node)->varlevelsup >= scope.depth;
	if (IsA(node, PlaceHolderVar) &&
		((PlaceHolderVar *) node)->phlevelsup >= scope.depth)
		return true;
	if (IsA(node, Query))
	{
		scope.depth++;
		return query_tree_walker((Query *) node, reaches_out, &scope,
								 QTW_EXAMINE_RTES_BEFORE);
	}
	if (!IsA(node, RangeTblEntry))
		return expression_tree_walker(node, reaches_out, &scope);

	/* An outer WITH query may change with an outer row, or with a recursion. */
	if (rte->rtekind != RTE_CTE || rte->ctelevelsup < scope.depth)
		return false;
	if (scope.parent == NULL || rte->self_reference)
		return !scope.in_with_query;
	while (scope.depth++ < rte->ctelevelsup)
		scope.parent = scope.parent->parent_root;
	foreach (cell, scope.parent->parse->cteList)
		if (strcmp(lfirst_node(CommonTableExpr, cell)->ctename, rte->ctename) ==
			0)
			return reaches_out(lfirst_node(CommonTableExpr, cell)->ctequery,
							   &(Scope){scope.parent, 0, true});
	return true;
}

bool
refers_to_outer_row(Query *subquery, PlannerInfo *parent)
{
	return reaches_out((Node *) subquery, &(Scope){parent});
}

static bool
is_source(const SourceSearch *search, const PlannerInfo *owner, int rti)
{
	ListCell *cell;

	foreach (cell, search->sources)
		if (((Source *) lfirst(cell))->owner == owner &&
			((Source *) lfirst(cell))->rti == rti)
			return true;
	return false;
}

static void
add_source(SourceSearch *search, Source source)
{
	if (!is_source(search, source.owner, source.rti))
		search->sources =
			lappend(search->sources,
					memcpy(palloc(sizeof(Source)), &source, sizeof(Source)));
}

/* The entries of a WITH query that is merged twice have their numbers twice. */
static bool
is_in_own_from(const SourceSearch *search, int rti)
{
	const List *rtable = search->owner->parse->rtable;
	const RangeTblEntry *rte = rt_fetch(rti, rtable);
	ListCell *cell;

	foreach (cell, search->sources)
	{
		const Source *source = lfirst(cell);
		const RangeTblEntry *known;

		if (source->owner != search->owner)
			continue;
		known = rt_fetch(source->rti, rtable);
		if (!was_written_over(search->sublink, known))
			continue;
		for (int other = Min(rti, source->rti); other <= Max(rti, source->rti);
			 other++)
			if ((other != rti &&
				 rt_fetch(other, rtable)->enrtuples == rte->enrtuples) ||
				(other != source->rti &&
				 rt_fetch(other, rtable)->enrtuples == known->enrtuples))
				return false;
	}
	return was_written_over(search->sublink, rte);
}

/* Adds the rest of the FROM clause that the sublink was written over. */
static void
search_from(SourceSearch *search, Node *from, Relids nulling)
{
	ListCell *cell;

	if (IsA(from, FromExpr))
		foreach (cell, ((FromExpr *) from)->fromlist)
			search_from(search, lfirst(cell), nulling);
	else if (IsA(from, JoinExpr))
	{
		JoinExpr *join = (JoinExpr *) from;
		JoinType type = join->jointype;
		Relids nulled =
			join->rtindex > 0 && is_in_own_from(search, join->rtindex)
				? bms_add_member(bms_copy(nulling), join->rtindex)
				: nulling;

		search_from(search, join->larg,
					type == JOIN_RIGHT || type == JOIN_FULL ? nulled : nulling);
		if (type != JOIN_SEMI && type != JOIN_ANTI)
			search_from(search, join->rarg,
						type == JOIN_LEFT || type == JOIN_FULL ? nulled
															   : nulling);
	}
	else
	{
		int rti = castNode(RangeTblRef, from)->rtindex;

		if (is_in_own_from(search, rti))
			add_source(search, (Source){search->owner, rti, nulling});
		search->has_others |=
			!is_source(search, search->owner, rti) &&
			rt_fetch(rti, search->owner->parse->rtable)->rtekind != RTE_RESULT;
	}
}

/* A primary key, or else an address, or else all that an update leaves alone */
static List *
key_of(const Source *source)
{
	const Query *query = source->owner->parse;
	RangeTblEntry *rte = rt_fetch(source->rti, query->rtable);
	bool is_target = source->rti == query->resultRelation;
	List *key = NIL;
	Bitmapset *primary;
	Relation table;
	Oid constraint;

	if (rte->rtekind != RTE_RELATION)
		return rte->rtekind == RTE_RESULT || is_group_entry(rte)
				   ? NIL
				   : list_make1(makeWholeRowVar(rte, source->rti, 0, true));

	table = table_open(rte->relid, NoLock);
	primary = get_primary_key_attnos(rte->relid, false, &constraint);
	if (primary == NULL && query->commandType == CMD_SELECT &&
		table->rd_rel->relam == HEAP_TABLE_AM_OID &&
		RELKIND_HAS_STORAGE(rte->relkind) && !table->rd_rel->relhassubclass &&
		!has_superclass(rte->relid))
		key = list_make1(makeVar(source->rti, SelfItemPointerAttributeNumber,
								 TIDOID, -1, InvalidOid, 0));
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
				key = lappend(key, makeVar(source->rti, number,
										   column->atttypid, column->atttypmod,
										   column->attcollation, 0));
		}
	table_close(table, NoLock);
	return key;
}

static bool
is_referenced(const Var *var, const PlannerInfo *owner, const List *references)
{
	const ListCell *cell;

	foreach (cell, references)
	{
		const OuterReference *reference = lfirst(cell);
		const Var *other = (Var *) reference->parameter->item;

		if (reference->owner == owner && IsA(other, Var) &&
			other->varno == var->varno && other->varattno == var->varattno)
			return true;
	}
	return false;
}

/*
 * A LATERAL subquery is planned after the columns that it can have are settled.
 * So one that may hold a copy gets "true OR key IS NULL", which is folded away.
 */
static void
reserve_for_lateral_copies(const SourceSearch *search, PlannerInfo *owner,
						   const Var *key, Relids referenced)
{
	ListCell *cell;

	foreach (cell, owner->parse->rtable)
	{
		const RangeTblEntry *rte = lfirst(cell);
		Query *subquery = rte->subquery;
		NullTest *test;

		if (!rte->lateral || subquery == NULL ||
			is_source(search, owner, foreach_current_index(cell) + 1) ||
			!contains_call((Node *) subquery, CALL_MAYBE_UNSEEDED) ||
			!bms_is_subset(referenced,
						   pull_varnos_of_level(owner, (Node *) subquery, 1)))
			continue;
		test = makeNode(NullTest);
		test->arg = (Expr *) copyObject(key);
		test->location = -1;
		((Var *) test->arg)->varlevelsup = 1;
		subquery->jointree->quals =
			make_and_qual(subquery->jointree->quals,
						  (Node *) make_orclause(
							  list_make2(makeBoolConst(true, false), test)));
	}
}

/*
 * Without numbers, whether the sublink may have been written over a join.  The
 * entries of a merged subquery come after those of the query that it is in.
 */
static bool
has_merged_join(const Node *from, int before, bool is_top)
{
	const ListCell *cell;

	if (IsA(from, JoinExpr))
		return ((JoinExpr *) from)->rtindex > before ||
			   has_merged_join(((JoinExpr *) from)->larg, before, false) ||
			   has_merged_join(((JoinExpr *) from)->rarg, before, false);
	if (!IsA(from, FromExpr))
		return false;
	foreach (cell, ((FromExpr *) from)->fromlist)
		if ((!is_top && foreach_current_index(cell) > 0) ||
			has_merged_join(lfirst(cell), before, false))
			return true;
	return false;
}

static bool
was_merged_into(const PlannerInfo *owner, const Query *sublink)
{
	ListCell *cell;

	foreach (cell, owner->parse->rtable)
		if (was_written_over(sublink, lfirst(cell)))
			return foreach_current_index(cell) > 0;
	return false;
}

static bool
is_in_doubt(const SourceSearch *search, const PlannedSublink *sublink,
			Relids referenced)
{
	const Query *query = search->owner->parse;
	int merged = 0;
	ListCell *cell;

	if (subquery_number(search->sublink) != 0 || sublink->is_of_plain_view ||
		!search->has_others)
		return false;
	foreach (cell, query->rtable)
		merged += lfirst_node(RangeTblEntry, cell)->rtekind == RTE_SUBQUERY &&
				  lfirst_node(RangeTblEntry, cell)->subquery == NULL;
	return has_merged_join((Node *) query->jointree,
						   merged > 1 ? 0 : bms_next_member(referenced, -1),
						   true);
}

static Relids
referenced_entries(const PlannedSublink *sublink, const PlannerInfo *owner)
{
	Relids entries = NULL;
	ListCell *cell;

	foreach (cell, sublink->references)
	{
		const OuterReference *reference = lfirst(cell);

		if (reference->owner == owner && IsA(reference->parameter->item, Var))
			entries = bms_add_member(
				entries, ((Var *) reference->parameter->item)->varno);
	}
	return entries;
}

int
tell_outer_rows_apart(PlannerInfo *root, PlannedSublink *sublink,
					  List **parameters)
{
	SourceSearch search = {.sublink = root->parse};
	bool in_doubt;
	ListCell *cell;
	ListCell *column;

	foreach (cell, sublink->references)
	{
		const OuterReference *reference = lfirst(cell);
		const Var *var = (Var *) reference->parameter->item;

		if (search.owner == NULL ||
			search.owner->query_level < reference->owner->query_level)
			search.owner = reference->owner;
		if (IsA(var, Var))
			add_source(&search, (Source){reference->owner, var->varno,
										 nulling_joins(var)});
	}
	if (search.owner == NULL)
		return sublink->is_copied ? SHARE_BY_ROW : 0;
	search_from(&search, (Node *) search.owner->parse->jointree, NULL);

	if (!sublink->is_copied &&
		!((sublink->is_of_plain_view ||
		   was_merged_into(search.owner, root->parse)) &&
		  (search.has_others || search.owner->parse->hasTargetSRFs)))
		return 0;

	in_doubt = is_in_doubt(&search, sublink,
						   referenced_entries(sublink, search.owner));
	foreach (cell, search.sources)
	{
		const Source *source = lfirst(cell);
		PlannerInfo *owner = source->owner;

		foreach (column, key_of(source))
		{
			Var *var = lfirst(column);

			var->varlevelsup = root->query_level - owner->query_level;
			set_nulling_joins(var, source->nulling_joins);
			if (is_referenced(var, owner, sublink->references))
				continue;
			if (owner->simple_rel_array == NULL &&
				!list_member_ptr(sublink->reserved_in, owner))
				reserve_for_lateral_copies(&search, owner, var,
										   referenced_entries(sublink, owner));
			if (owner->simple_rel_array == NULL ||
				list_member_ptr(sublink->reserved_in, owner))
				*parameters =
					lappend(*parameters, replace_outer_var(root, var));
			else
				in_doubt = true;
		}
	}
	foreach (cell, search.sources)
		if (((Source *) lfirst(cell))->owner->simple_rel_array == NULL)
			sublink->reserved_in =
				lappend(sublink->reserved_in, ((Source *) lfirst(cell))->owner);

	if (!in_doubt)
		return SHARE_BY_ROW;
	return sublink->is_copied ? SHARE_BY_ROW | SHARE_IN_DOUBT : 0;
}
