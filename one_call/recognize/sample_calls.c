/*
 * sample_calls.c
 *	  Recognizing calls of the functions that draw, in a query or a plan.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_aggregate.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/syscache.h"

#include "one_call/recognize/sample_calls.h"
#include "support/query_levels.h"
#include "support/symbols.h"
#include "support/tree_search.h"
#include "workarounds/node_numbers.h"

int
query_argument_of(Oid function)
{
	HeapTuple tuple = look_up_function(function);
	Oid first = ((Form_pg_proc) GETSTRUCT(tuple))->proargtypes.values[0];

	ReleaseSysCache(tuple);
	return first == ANYELEMENTOID ? 1 : 0;
}

/* Where a call would have its seed, or -1 if the function is not ours */
static int
seed_argument_of(Oid function)
{
	const char *symbol = symbol_of(function);

	if (strcmp(symbol, "reservoir_sample_transfn") == 0)
		return 2;
	if (strcmp(symbol, "reservoir_weighted_transfn") == 0 ||
		strcmp(symbol, "reservoir_merge_transfn") == 0 ||
		strcmp(symbol, "sample_series") == 0)
		return 3;
	if (strcmp(symbol, "reservoir_rows") == 0)
		return query_argument_of(function) + 2;
	return -1;
}

static CallKind
kind_by_seed(List *arguments, int seed_argument)
{
	Node *seed;

	if (seed_argument < 0)
		return NOT_A_CALL;
	if (seed_argument >= list_length(arguments))
		return CALL_UNSEEDED;

	seed = list_nth(arguments, seed_argument);
	if (IsA(seed, TargetEntry))
	{
		/* An aggregate lists its sort keys after its arguments. */
		if (((TargetEntry *) seed)->resjunk)
			return CALL_UNSEEDED;
		seed = (Node *) ((TargetEntry *) seed)->expr;
	}
	seed = strip_implicit_coercions(seed);
	if (!IsA(seed, Const))
		return CALL_SEED_UNKNOWN;
	return ((Const *) seed)->constisnull ? CALL_UNSEEDED : CALL_SEEDED;
}

static CallKind
aggregate_kind(Oid aggregate, List *arguments)
{
	HeapTuple tuple;
	Oid transition;

	if (aggregate < FirstNormalObjectId)
		return NOT_A_CALL;

	/* A window function need not be an aggregate. */
	tuple = SearchSysCache1(AGGFNOID, ObjectIdGetDatum(aggregate));
	if (!HeapTupleIsValid(tuple))
		return NOT_A_CALL;
	transition = ((Form_pg_aggregate) GETSTRUCT(tuple))->aggtransfn;
	ReleaseSysCache(tuple);
	return kind_by_seed(arguments, seed_argument_of(transition));
}

static CallKind
function_kind(FuncExpr *call)
{
	int seed_argument;
	HeapTuple tuple;
	List *arguments;

	if (!call->funcretset || call->funcid < FirstNormalObjectId)
		return NOT_A_CALL;
	seed_argument = seed_argument_of(call->funcid);
	if (seed_argument < 0)
		return NOT_A_CALL;

	/* Before planning, arguments may be named or left out. */
	tuple = look_up_function(call->funcid);
	arguments = expand_function_arguments(call->args, false,
										  call->funcresulttype, tuple);
	ReleaseSysCache(tuple);
	return kind_by_seed(arguments, seed_argument);
}

static bool
has_handler(const TableSampleClause *clause, const char *symbol)
{
	return clause != NULL && strcmp(symbol_of(clause->tsmhandler), symbol) == 0;
}

static bool
is_our_clause(const TableSampleClause *clause)
{
	return has_handler(clause, "vitter_handler") ||
		   has_handler(clause, "vitter_percent_handler");
}

bool
is_our_sample(const RangeTblEntry *rte)
{
	return rte->rtekind == RTE_RELATION && is_our_clause(rte->tablesample);
}

bool
is_percent_sample(const RangeTblEntry *rte)
{
	return has_handler(rte->tablesample, "vitter_percent_handler");
}

static CallKind
clause_kind(const TableSampleClause *clause)
{
	return clause->repeatable == NULL && is_our_clause(clause)
			   ? CALL_TABLESAMPLE
			   : NOT_A_CALL;
}

CallKind
call_kind(Node *node)
{
	if (IsA(node, Aggref))
		return aggregate_kind(((Aggref *) node)->aggfnoid,
							  ((Aggref *) node)->args);
	if (IsA(node, WindowFunc))
		return aggregate_kind(((WindowFunc *) node)->winfnoid,
							  ((WindowFunc *) node)->args);
	if (IsA(node, FuncExpr))
		return function_kind((FuncExpr *) node);
	if (IsA(node, TableSampleClause))
		return clause_kind((TableSampleClause *) node);
	return NOT_A_CALL;
}

/* What a WITH query or a function holds is not looked into. */
bool
may_hold_draw(Node *node, int depth, void *unused)
{
	if (IsA(node, RangeTblEntry))
		return ((RangeTblEntry *) node)->rtekind == RTE_CTE ||
			   is_our_sample((RangeTblEntry *) node);
	if (IsA(node, FuncExpr))
		return ((FuncExpr *) node)->funcretset &&
			   ((FuncExpr *) node)->funcid >= FirstNormalObjectId;
	return call_kind(node) != NOT_A_CALL;
}

typedef struct CallSearch
{
	int kinds;
	bool own_only;
	List *calls;
} CallSearch;

static bool
note_call(Node *node, int depth, void *context)
{
	CallSearch *search = context;

	/* An aggregate belongs to the level of its columns, wherever it stands. */
	int level = IsA(node, Aggref) ? (int) ((Aggref *) node)->agglevelsup : 0;

	if ((!search->own_only || depth == level) &&
		(call_kind(node) & search->kinds))
		search->calls = lappend(search->calls, node);
	return false;
}

List *
all_calls(Node *node, int kinds)
{
	CallSearch search = {.kinds = kinds};

	any_node(node, note_call, &search);
	return search.calls;
}

List *
own_calls(const Query *query, int kinds)
{
	CallSearch search = {.kinds = kinds, .own_only = true};

	any_node(query->targetList, note_call, &search);
	any_node(query->havingQual, note_call, &search);
	return search.calls;
}

bool
level_has_call(PlannerInfo *root, int kinds)
{
	ListCell *cell;

	foreach (cell, levels_within(root))
		if (contains_call((Node *) lfirst_node(PlannerInfo, cell)->parse,
						  kinds))
			return true;
	return false;
}

/* The copies of a numbered clause share a seed. */
int
kinds_to_share(const Query *subquery)
{
	return subquery_number(subquery) != 0 ? CALL_MAYBE_UNSEEDED : ANY_DRAW;
}
