/*
 * one_pass_limits.c
 *	  What a sample in one pass cannot do exactly.
 */
#include "postgres.h"

#include "optimizer/optimizer.h"
#include "parser/parse_relation.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/lsyscache.h"

#include "one_call/recognize/sample_calls.h"
#include "support/citus.h"
#include "support/query_levels.h"
#include "tablesample/recognize/column_uses.h"
#include "tablesample/recognize/one_pass_limits.h"
#include "tablesample/sample_size.h"

static void
refuse(const RangeTblEntry *rte, const char *what, const char *obstacle,
	   const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("cannot sample table \"%s\" with %s",
				   get_rel_name(rte->relid), what),
			errdetail_internal("%s", obstacle), errhint("%s", hint));
}

void
refuse_dependent_size(const RangeTblEntry *rte, const char *obstacle)
{
	refuse(rte, "a size that refers to the rest of the query", obstacle,
		   "Use ORDER BY random() LIMIT n.");
}

/* A size that is known already gets the errors that a scan would give it. */
static void
check_known_size(Node *argument, ParamListInfo parameters)
{
	Const *size = (Const *) eval_const_expressions(
		level_with_parameters(parameters), argument);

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

	if (is_percent_sample(rte))
		refuse(rte, "VITTER_PERCENT", obstacle,
			   "Count the rows, and give the number wanted to VITTER.");
	if (rte->tablesample->repeatable)
		refuse(rte, "a seed", obstacle,
			   "Leave out REPEATABLE, or give reservoir_rows() a seed and a "
			   "query with ORDER BY.");
	if (get_parse_rowmark(query, rti))
		refuse(rte, "row locks", obstacle,
			   "Sample the keys in a subquery of WHERE, and lock the rows "
			   "that have them.");
	if (refers_to_outer_row(size, NULL))
		refuse_dependent_size(rte, obstacle);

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
