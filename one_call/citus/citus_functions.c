/*
 * citus_functions.c
 *	  Making subqueries of the functions that draw, which Citus can run first.
 */
#include "postgres.h"

#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_relation.h"
#include "rewrite/rewriteManip.h"

#include "one_call/citus/citus_functions.h"
#include "one_call/recognize/sample_calls.h"
#include "support/compat.h"
#include "support/subqueries.h"

/* INSERT ... VALUES (sample_series(...)) would reach each replica as it is. */
void
select_inserted_values(Query *write)
{
	Query *source;
	ListCell *cell;

	if (!write->hasTargetSRFs || write->hasSubLinks ||
		write->jointree->fromlist != NIL)
		return;

	source = make_select();
	source->hasTargetSRFs = true;
	write->hasTargetSRFs = false;
	foreach (cell, write->targetList)
	{
		TargetEntry *column = lfirst(cell);

		add_column(source, column->expr, column->resname);
		column->expr = (Expr *) makeVarFromTargetEntry(
			list_length(write->rtable) + 1, llast(source->targetList));
	}
	add_to_from(write, make_subquery_entry(source, "inserted"));
}

/* Citus does this for one function without LATERAL or ORDINALITY. */
void
enclose_functions(Query *query)
{
	ListCell *cell;

	if (list_length(query->rtable) < 2)
		return;
	foreach (cell, query->rtable)
	{
		RangeTblEntry *rte = lfirst(cell);
		Query *subquery;
		List *names;
		List *values;

		if (!contains_call((Node *) rte->functions, ANY_CALL) ||
			contain_vars_of_level((Node *) rte->functions, 0))
			continue;
		rte->lateral = false;
		if (!rte->funcordinality && list_length(rte->functions) == 1)
			continue;

		subquery = make_select();
		IncrementVarSublevelsUp((Node *) rte->functions, 1, 0);
		list_columns(rte, (int) add_to_from(subquery, rte), &names, &values);
		for (int i = 0; i < list_length(names); i++)
		{
			const char *name = strVal(list_nth(names, i));

			add_column(subquery, list_nth(values, i), *name ? name : "dropped");
		}
		subquery->hasSubLinks = checkExprHasSubLink((Node *) rte->functions);
		lfirst(cell) = make_subquery_entry(subquery, rte->eref->aliasname);

		/* A JOIN counts on dropped columns having no name. */
		lfirst_node(RangeTblEntry, cell)->eref->colnames = names;
	}
}
