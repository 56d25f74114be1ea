/*
 * sublink_copies.c
 *	  Which planned sublinks are copies of one that was written once.
 *
 *	SELECT ids, cardinality(ids) FROM (SELECT (SELECT ...) AS ids) s
 *
 * The planner merges s into the outer query, and plans the sublink twice.  When
 * it plans the first copy, the others are still in the queries above.
 *
 * Copies have the same number, unless the library was loaded during planning or
 * the rewriter made them.  Then they are the sublinks that look alike and have
 * the same locations.  A view keeps no locations, but its definition shows
 * whether two such sublinks were written.
 */
#include "postgres.h"

#include "access/table.h"
#include "nodes/nodeFuncs.h"
#include "rewrite/rewriteHandler.h"
#include "utils/rel.h"

#include "one_call/redraw_warning.h"
#include "one_call/recognize/sample_calls.h"
#include "one_call/recognize/sublink_copies.h"
#include "support/attachment.h"
#include "support/compat.h"
#include "support/query_levels.h"
#include "workarounds/node_numbers.h"

typedef struct Blanking
{
	PlannerInfo *root; /* whose references to collect, or NULL */
	List *references;
	List *locations;
} Blanking;

/* What the queries above a sublink hold */
typedef struct CopySearch
{
	const Query *sublink;
	bool is_merged; /* is the walk outside the subqueries yet to be planned? */
	List *seen;		/* in one of those queries */
	List *written;	/* in the definitions of its views */

	bool has_copies;
	bool has_unlocated_copies;
	bool has_lookalikes;
	bool is_of_view;
	bool views_join;
} CopySearch;

static void
note_reference(const Param *param, Blanking *blanking)
{
	OuterReference *reference = palloc(sizeof(OuterReference));
	ListCell *cell;

	foreach (cell, blanking->references)
		if (((OuterReference *) lfirst(cell))->parameter->paramId ==
			param->paramid)
			return;
	for (PlannerInfo *owner = blanking->root->parent_root; owner != NULL;
		 owner = owner->parent_root)
		foreach (cell, owner->plan_params)
			if (lfirst_node(PlannerParamItem, cell)->paramId == param->paramid)
			{
				*reference = (OuterReference){owner, lfirst(cell)};
				blanking->references = lappend(blanking->references, reference);
			}
}

/* Erases, in place, all that may differ between copies. */
static bool
blank(Node *node, void *context)
{
	Blanking *blanking = context;

	if (node == NULL)
		return false;
	if (!IsA(node, List) && exprLocation(node) >= 0)
		blanking->locations =
			lappend_int(blanking->locations, exprLocation(node));

	erase_position(node);
	if (IsA(node, Var))
		((Var *) node)->varlevelsup = 0;
	else if (IsA(node, PlaceHolderVar))
		((PlaceHolderVar *) node)->phid =
			((PlaceHolderVar *) node)->phlevelsup = 0;
	else if (IsA(node, Param) && ((Param *) node)->paramkind == PARAM_EXEC)
	{
		if (blanking->root != NULL)
			note_reference((Param *) node, blanking);
		((Param *) node)->paramid = 0;
	}
	else if (IsA(node, SubPlan))
		*(SubPlan *) node =
			(SubPlan){.xpr.type = T_SubPlan,
					  .subLinkType = ((SubPlan *) node)->subLinkType,
					  .testexpr = ((SubPlan *) node)->testexpr,
					  .args = ((SubPlan *) node)->args};
	else if (IsA(node, RangeTblEntry))
	{
		((RangeTblEntry *) node)->ctelevelsup = 0;
		return false;
	}
	else if (IsA(node, Query))
		return query_tree_walker((Query *) node, blank, blanking,
								 QTW_EXAMINE_RTES_BEFORE);
	return expression_tree_walker(node, blank, blanking);
}

static void *
blanked(const void *node, Blanking *blanking)
{
	void *copy = copyObjectImpl(node);

	blank(copy, blanking ? blanking : &(Blanking){0});
	return copy;
}

static bool
search_definition(Node *node, void *context)
{
	CopySearch *search = context;

	if (node == NULL)
		return false;
	if (IsA(node, SubLink))
	{
		Query *written = blanked(((SubLink *) node)->subselect, NULL);

		/* The planner leaves the name of the first table as it was. */
		if (written->rtable != NIL &&
			equal(linitial_node(RangeTblEntry, written->rtable)->eref,
				  linitial_node(RangeTblEntry, search->sublink->rtable)->eref))
		{
			search->is_of_view = true;
			search->has_lookalikes |= list_member(search->written, written);
			search->written = lappend(search->written, written);
		}
		return false;
	}
	search->views_join |=
		IsA(node, JoinExpr) ||
		(IsA(node, FromExpr) && list_length(((FromExpr *) node)->fromlist) > 1);
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, search_definition, search, 0);
	return expression_tree_walker(node, search_definition, search);
}

/* Returns false for a sure copy, whose contents have been seen already. */
static bool
compare_sublink(const SubLink *found, CopySearch *search)
{
	int number = subquery_number((Query *) found->subselect);
	SubLink *sublink;
	ListCell *cell;

	if (number != subquery_number(search->sublink) ||
		!contains_call(found->subselect, ANY_DRAW) ||
		(number == 0 && found->location < 0 && !search->is_merged))
		return true;

	sublink = blanked(found, NULL);
	foreach (cell, search->seen)
	{
		const SubLink *other = lfirst(cell);
		bool same_place = sublink->location == other->location;
		bool alike = equal(sublink->subselect, other->subselect);

		if (number != 0 || (same_place && (alike || sublink->location >= 0)))
		{
			search->has_copies = true;
			search->has_unlocated_copies |= sublink->location < 0;
			return sublink->location < 0;
		}
		search->has_lookalikes |= alike;
	}
	search->seen = lappend(search->seen, sublink);
	return true;
}

static bool
search_for_copies(Node *node, void *context)
{
	CopySearch *search = context;

	if (node == NULL ||
		(IsA(node, SubLink) && !compare_sublink((SubLink *) node, search)))
		return false;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, search_for_copies, search,
								 QTW_EXAMINE_RTES_BEFORE |
									 QTW_IGNORE_RC_SUBQUERIES |
									 QTW_IGNORE_JOINALIASES);
	if (IsA(node, RangeTblEntry))
	{
		const RangeTblEntry *rte = (RangeTblEntry *) node;
		bool was_merged = search->is_merged;

		if (subquery_number(search->sublink) == 0 && is_mention_of_view(rte))
		{
			Relation view = table_open(rte->relid, AccessShareLock);

			search_definition((Node *) get_view_query(view), search);
			table_close(view, NoLock);
		}
		search->is_merged &= rte->lateral;

		/* The arms of a merged UNION ALL have entries of their own. */
		if (!rte->inh)
			search_for_copies((Node *) rte->subquery, search);
		search->is_merged = was_merged;
		return false;
	}
	return expression_tree_walker(node, search_for_copies, search);
}

/* Two calls of an inlined function have the same locations, as copies do. */
static bool
may_have_inlined_twice(const PlannerInfo *root)
{
	/* The planner notes a dependency each time that it inlines one. */
	return list_length(root->glob->invalItems) >= 2;
}

static void
look_for_copies(PlannerInfo *root, PlannedSublink *sublink, bool is_located,
				bool is_second)
{
	CopySearch search = {.sublink = root->parse, .is_merged = true};
	bool is_sure;

	for (PlannerInfo *above = root->parent_root; above != NULL;
		 above = above->parent_root)
	{
		search.seen = search.written = NIL;
		search_for_copies(
			(Node *) list_make2(above->parse, above->append_rel_list), &search);
	}

	is_sure =
		subquery_number(root->parse) != 0 ||
		(is_located ? !may_have_inlined_twice(root)
					: !search.has_lookalikes &&
						  (search.is_of_view || !search.has_unlocated_copies));
	sublink->is_copied = search.has_copies && is_sure;
	sublink->is_of_plain_view =
		!is_located && search.is_of_view && !search.views_join;
	if (search.has_copies && !is_sure && !is_second)
		warn_of_redraw(
			"Subqueries look alike, and may or may not be copies of one.");
}

PlannedSublink *
identify_sublink(PlannerInfo *root)
{
	List **earlier = (List **) attachment_of(root->glob, root->planner_cxt);
	PlannedSublink *sublink = palloc0(sizeof(PlannedSublink));
	Blanking blanking = {.root = root};
	bool is_second = false;
	ListCell *cell;

	foreach (cell, levels_within(root))
	{
		PlannerInfo *level = lfirst(cell);

		sublink->likeness =
			lappend(sublink->likeness,
					blanked(list_make2(level->parse, level->append_rel_list),
							&blanking));
	}
	sublink->references = blanking.references;

	/* The two plans of an EXISTS, with and without columns, are no copies. */
	if (subquery_number(root->parse) != 0)
		sublink->likeness = list_make2_int(
			subquery_number(root->parse), list_length(root->parse->targetList));
	else if (blanking.locations != NIL)
		sublink->likeness = lappend(sublink->likeness, blanking.locations);
	else
		foreach (cell, sublink->references)
			sublink->likeness = lappend(
				sublink->likeness,
				blanked(((OuterReference *) lfirst(cell))->parameter->item,
						NULL));

	foreach (cell, *earlier)
	{
		const PlannedSublink *first = lfirst(cell);

		if (!equal(first->likeness, sublink->likeness))
			continue;
		is_second = true;
		if (first->is_copied)
		{
			*sublink = *first;
			sublink->references = blanking.references;
			return sublink;
		}
	}
	*earlier = lappend(*earlier, sublink);
	sublink->number = list_length(*earlier);
	look_for_copies(root, sublink, blanking.locations != NIL, is_second);
	return sublink;
}
