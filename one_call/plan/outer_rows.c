/*
 * outer_rows.c
 *	  Which outer rows a subquery draws for.
 *
 *	CREATE VIEW offers AS
 *	  SELECT id, (SELECT reservoir_sample(...) ... WHERE kind = u.kind)
 *	  FROM buyers u
 *
 * Each row of the view has one sample.  Once the view is merged into a query,
 * the sublink may run for a row several times: for each use of the column, and
 * for each match in a join.  Its parameters do not say which row that is, since
 * two buyers of one kind draw independently.  So it is also passed a key.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/paramassign.h"
#include "parser/parsetree.h"

#include "one_call/execute/shared_sample.h"
#include "one_call/plan/outer_rows.h"
#include "one_call/recognize/row_keys.h"
#include "one_call/recognize/sample_calls.h"
#include "support/compat.h"
#include "support/query_levels.h"
#include "workarounds/node_numbers.h"

/* The FROM clause of a query level that a sublink refers to */
typedef struct From
{
	const Query *sublink;
	PlannerInfo *owner;
	Relids referenced;
	Relids entries; /* those that can repeat a row */
	Relids own;		/* those of them that the sublink was written over */
	Relids *nulling_joins;
	List **conditions; /* for each entry, those that its rows must pass */
	bool has_other_references; /* to what is not a column */
} From;

static int
count_entries_like(const From *from, int rti)
{
	const List *rtable = from->owner->parse->rtable;
	int count = 0;
	ListCell *cell;

	foreach (cell, rtable)
		count +=
			entry_number(lfirst(cell)) == entry_number(rt_fetch(rti, rtable));
	return count;
}

static bool
is_own_entry(const From *from, int rti)
{
	const List *rtable = from->owner->parse->rtable;
	int other = -1;

	/* That would be the same entry, in another copy of a WITH query. */
	while ((other = bms_next_member(from->referenced, other)) >= 0)
		if (entry_number(rt_fetch(other, rtable)) ==
			entry_number(rt_fetch(rti, rtable)))
			return false;
	return was_written_over(from->sublink, rt_fetch(rti, rtable));
}

static void
list_entries(From *from, Node *tree, Relids nulling, List *conditions)
{
	ListCell *cell;

	if (IsA(tree, FromExpr))
		foreach (cell, ((FromExpr *) tree)->fromlist)
			list_entries(from, lfirst(cell), nulling,
						 list_make2(((FromExpr *) tree)->quals, conditions));
	else if (IsA(tree, JoinExpr))
	{
		JoinExpr *join = (JoinExpr *) tree;
		JoinType type = join->jointype;
		Relids nulled = join->rtindex > 0 && is_own_entry(from, join->rtindex)
							? bms_add_member(bms_copy(nulling), join->rtindex)
							: nulling;
		List *matched = list_make2(join->quals, conditions);

		list_entries(from, join->larg,
					 type == JOIN_RIGHT || type == JOIN_FULL ? nulled : nulling,
					 type == JOIN_INNER || type == JOIN_RIGHT ? matched
															  : conditions);
		if (type != JOIN_SEMI && type != JOIN_ANTI)
			list_entries(
				from, join->rarg,
				type == JOIN_LEFT || type == JOIN_FULL ? nulled : nulling,
				type == JOIN_INNER || type == JOIN_LEFT ? matched : conditions);
	}
	else
	{
		int rti = castNode(RangeTblRef, tree)->rtindex;

		from->entries = bms_add_member(from->entries, rti);
		from->conditions[rti] = conditions;
		if (is_own_entry(from, rti))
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
	int size = list_length(owner->parse->rtable) + 1;
	ListCell *cell;

	from.nulling_joins = palloc0(size * sizeof(Relids));
	from.conditions = palloc0(size * sizeof(List *));
	foreach (cell, sublink->references)
	{
		const OuterReference *reference = lfirst(cell);
		const Var *var = (Var *) reference->parameter->item;

		if (reference->owner == owner && !IsA(var, Var))
			from.has_other_references = true;
		else if (reference->owner == owner)
		{
			from.referenced = bms_add_member(from.referenced, var->varno);
			from.nulling_joins[var->varno] = nulling_joins(var);
		}
	}
	if (from.referenced != NULL)
		list_entries(&from, (Node *) owner->parse->jointree, NULL, NIL);
	return from;
}

/* The entries that may have several rows for one row of each of the known */
static Relids
multiplying_entries(const From *from, Relids known)
{
	Relids others = bms_difference(from->entries, known);
	int rti = -1;

	while ((rti = bms_next_member(others, rti)) >= 0)
		if (has_one_match(from->owner->parse, rti, from->conditions[rti],
						  known))
			return multiplying_entries(from,
									   bms_add_member(bms_copy(known), rti));
	return others;
}

/* May a row of the view that the sublink was written in come again? */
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

/* A key can change the plan, and so the order of a seeded call's input. */
static bool
feeds_seeded_call(const PlannerInfo *root)
{
	while ((root = root->parent_root) != NULL)
		if (own_calls(root->parse, CALL_SEEDED | CALL_SEED_UNKNOWN) != NIL)
			return true;
	return false;
}

/* Then it has the same keys again, for other rows. */
static bool
changes_with_outer_row(const PlannerInfo *owner, int rti)
{
	RangeTblEntry *rte = rt_fetch(rti, owner->parse->rtable);
	Query alone = {.type = T_Query, .rtable = list_make1(rte)};

	return refers_to_outer_row((Node *) &alone, owner->parent_root);
}

/* Returns false if what it has passed may be the same for two rows. */
static bool
pass_keys(PlannerInfo *root, PlannedSublink *sublink, const From *from,
		  List **parameters)
{
	PlannerInfo *owner = from->owner;
	bool is_reserved = list_member_ptr(sublink->reserved_in, owner);
	bool can_pass = is_reserved || (owner->simple_rel_array == NULL &&
									!feeds_seeded_call(root));
	Relids own =
		bms_intersect(from->own, multiplying_entries(from, from->referenced));
	Relids entries = bms_union(from->referenced, own);
	bool is_unique = true;
	ListCell *cell;
	List *key;
	int rti = -1;

	while ((rti = bms_next_member(entries, rti)) >= 0)
	{
		/* It cannot be told which copy of a WITH query such an entry is of. */
		if (bms_is_member(rti, own) && count_entries_like(from, rti) > 1)
		{
			is_unique = false;
			continue;
		}
		is_unique &= row_key(owner->parse, rti, &key) &&
					 !changes_with_outer_row(owner, rti);
		foreach (cell, key)
		{
			Var *var = lfirst(cell);

			var->varlevelsup = root->query_level - owner->query_level;
			set_nulling_joins(var, from->nulling_joins[rti]);
			if (is_referenced(var, owner, sublink->references))
				continue;
			is_unique &= can_pass;
			if (can_pass && !is_reserved)
				reserve_for_lateral_copies(from, var);
			if (can_pass)
				*parameters =
					lappend(*parameters, replace_outer_var(root, var));
		}
	}
	if (can_pass)
		sublink->reserved_in = lappend(sublink->reserved_in, owner);
	return is_unique;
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

		in_doubt |= from.has_other_references;
		is_needed = is_needed || may_repeat_rows(&from, sublink);
		if (from.referenced == NULL)
			continue;
		if (!is_needed)
			return 0;
		in_doubt |= !pass_keys(root, sublink, &from, parameters) ||
					is_in_doubt(&from, sublink);
	}
	if (!is_needed || sublink->references == NIL)
		return 0;
	return in_doubt ? SHARE_IN_DOUBT : SHARE_BY_ROW;
}
