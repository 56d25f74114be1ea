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

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/paramassign.h"
#include "parser/parsetree.h"

#include "one_call/call_numbers.h"
#include "one_call/outer_rows.h"
#include "one_call/row_keys.h"
#include "one_call/sample_calls.h"
#include "one_call/shared_sample.h"
#include "support/compat.h"

/* The FROM clause of a query level that a sublink refers to */
typedef struct From
{
	const Query *sublink;
	PlannerInfo *owner;
	Relids referenced;
	Relids entries; /* those that can repeat a row */
	Relids own;		/* those of them that the sublink was written over */
	Relids *nulling_joins;
	List *conditions;
} From;

/* The entries of a WITH query that is merged twice have their numbers twice. */
static bool
is_own_entry(const From *from, int rti)
{
	const List *rtable = from->owner->parse->rtable;
	const RangeTblEntry *rte = rt_fetch(rti, rtable);
	int known = bms_prev_member(from->referenced, -1);

	for (int other = Min(rti, known); known > 0 && other <= Max(rti, known);
		 other++)
		if ((other != rti &&
			 rt_fetch(other, rtable)->enrtuples == rte->enrtuples) ||
			(other != known && rt_fetch(other, rtable)->enrtuples ==
								   rt_fetch(known, rtable)->enrtuples))
			return false;
	return was_written_over(from->sublink, rte);
}

static void
list_entries(From *from, Node *tree, Relids nulling)
{
	ListCell *cell;

	if (IsA(tree, FromExpr))
	{
		from->conditions =
			lappend(from->conditions, ((FromExpr *) tree)->quals);
		foreach (cell, ((FromExpr *) tree)->fromlist)
			list_entries(from, lfirst(cell), nulling);
	}
	else if (IsA(tree, JoinExpr))
	{
		JoinExpr *join = (JoinExpr *) tree;
		JoinType type = join->jointype;
		Relids nulled = join->rtindex > 0 && is_own_entry(from, join->rtindex)
							? bms_add_member(bms_copy(nulling), join->rtindex)
							: nulling;

		from->conditions = lappend(from->conditions, join->quals);
		list_entries(from, join->larg,
					 type == JOIN_RIGHT || type == JOIN_FULL ? nulled
															 : nulling);
		if (type != JOIN_SEMI && type != JOIN_ANTI)
			list_entries(from, join->rarg,
						 type == JOIN_LEFT || type == JOIN_FULL ? nulled
																: nulling);
	}
	else
	{
		int rti = castNode(RangeTblRef, tree)->rtindex;

		from->entries = bms_add_member(from->entries, rti);
		if (is_own_entry(from, rti) && !bms_is_member(rti, from->referenced))
		{
			from->own = bms_add_member(from->own, rti);
			from->nulling_joins[rti] = nulling;
		}
	}
}

static From
describe_from(PlannerInfo *root, const PlannedSublink *sublink,
			  PlannerInfo *owner)
{
	From from = {root->parse, owner};
	ListCell *cell;

	from.nulling_joins =
		palloc0((list_length(owner->parse->rtable) + 1) * sizeof(Relids));
	foreach (cell, sublink->references)
	{
		const OuterReference *reference = lfirst(cell);
		const Var *var = (Var *) reference->parameter->item;

		if (reference->owner == owner && IsA(var, Var))
		{
			from.referenced = bms_add_member(from.referenced, var->varno);
			from.nulling_joins[var->varno] = nulling_joins(var);
		}
	}
	if (from.referenced != NULL)
		list_entries(&from, (Node *) owner->parse->jointree, NULL);
	return from;
}

/* The entries that may have several rows for one row of each of the known */
static Relids
multiplying_entries(const From *from, Relids known)
{
	Relids others = bms_difference(from->entries, known);
	int rti = -1;

	while ((rti = bms_next_member(others, rti)) >= 0)
		if (has_one_match(from->owner->parse, rti, from->conditions, known))
			return multiplying_entries(from,
									   bms_add_member(bms_copy(known), rti));
	return others;
}

/* May one row of the view that the sublink was written in come several times?
 */
static bool
may_repeat_rows(const From *from, const PlannedSublink *sublink)
{
	const Query *query = from->owner->parse;
	bool is_merged = sublink->is_of_plain_view;
	ListCell *cell;

	foreach (cell, query->rtable)
		is_merged |= was_written_over(from->sublink, lfirst(cell)) &&
					 !was_written_over(from->sublink, linitial(query->rtable));
	return from->referenced != NULL && is_merged &&
		   (query->hasTargetSRFs ||
			!bms_is_empty(multiplying_entries(
				from, bms_union(from->referenced, from->own))));
}

/* A merged subquery's entries come after those of the query that it was in. */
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

/* Without numbers, a join that the sublink was written over is not known. */
static bool
is_in_doubt(const From *from, const PlannedSublink *sublink)
{
	const Query *query = from->owner->parse;
	int merged = 0;
	ListCell *cell;

	if (subquery_number(from->sublink) != 0 || sublink->is_of_plain_view ||
		bms_is_empty(multiplying_entries(from, from->referenced)))
		return false;
	foreach (cell, query->rtable)
		merged += lfirst_node(RangeTblEntry, cell)->rtekind == RTE_SUBQUERY &&
				  lfirst_node(RangeTblEntry, cell)->subquery == NULL;
	return has_merged_join(
		(Node *) query->jointree,
		merged > 1 ? 0 : bms_next_member(from->referenced, -1), true);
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
reserve_for_lateral_copies(const From *from, const Var *key)
{
	ListCell *cell;

	foreach (cell, from->owner->parse->rtable)
	{
		const RangeTblEntry *rte = lfirst(cell);
		Query *subquery = rte->subquery;
		NullTest *test;

		if (!rte->lateral || subquery == NULL ||
			bms_is_member(foreach_current_index(cell) + 1, from->own) ||
			!contains_call((Node *) subquery, CALL_MAYBE_UNSEEDED) ||
			!bms_is_subset(
				from->referenced,
				pull_varnos_of_level(from->owner, (Node *) subquery, 1)))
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

/* Returns false if it is too late for that. */
static bool
pass_keys(PlannerInfo *root, PlannedSublink *sublink, const From *from,
		  List **parameters)
{
	PlannerInfo *owner = from->owner;
	bool is_reserved = list_member_ptr(sublink->reserved_in, owner);
	Relids entries = bms_union(
		from->referenced,
		bms_intersect(from->own, multiplying_entries(from, from->referenced)));
	ListCell *cell;
	int rti = -1;

	while ((rti = bms_next_member(entries, rti)) >= 0)
		foreach (cell, row_key(owner->parse, rti))
		{
			Var *var = lfirst(cell);

			var->varlevelsup = root->query_level - owner->query_level;
			set_nulling_joins(var, from->nulling_joins[rti]);
			if (is_referenced(var, owner, sublink->references))
				continue;
			if (!is_reserved && owner->simple_rel_array != NULL)
				return false;
			if (!is_reserved)
				reserve_for_lateral_copies(from, var);
			*parameters = lappend(*parameters, replace_outer_var(root, var));
		}
	sublink->reserved_in = lappend(sublink->reserved_in, owner);
	return true;
}

int
tell_outer_rows_apart(PlannerInfo *root, PlannedSublink *sublink,
					  List **parameters)
{
	bool is_needed = sublink->is_copied;
	bool in_doubt = false;

	for (PlannerInfo *owner = root->parent_root; owner != NULL;
		 owner = owner->parent_root)
	{
		From from = describe_from(root, sublink, owner);

		is_needed = is_needed || may_repeat_rows(&from, sublink);
		if (from.referenced == NULL)
			continue;
		if (!is_needed)
			return 0;
		in_doubt |= !pass_keys(root, sublink, &from, parameters) ||
					is_in_doubt(&from, sublink);
	}
	if (!is_needed || sublink->references == NIL ||
		(in_doubt && !sublink->is_copied))
		return 0;
	return SHARE_BY_ROW | (in_doubt ? SHARE_IN_DOUBT : 0);
}
