/*
 * sample_calls.c
 *	  Recognizing calls of the functions that draw, in a query or a plan.
 *
 * They are known by their C symbols, which hold in any schema and under the
 * SQL definitions of any version.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_aggregate.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "functions/sample_calls.h"

static HeapTuple
look_up(int cache, Oid function)
{
	HeapTuple tuple = SearchSysCache1(cache, ObjectIdGetDatum(function));

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	return tuple;
}

int
query_argument_of(Oid function)
{
	HeapTuple tuple = look_up(PROCOID, function);
	Oid first = ((Form_pg_proc) GETSTRUCT(tuple))->proargtypes.values[0];

	ReleaseSysCache(tuple);
	return first == ANYELEMENTOID ? 1 : 0;
}

/* Where a call would have its seed, or -1 if the function is not ours */
static int
seed_argument_of(Oid function)
{
	HeapTuple tuple = look_up(PROCOID, function);
	const char *symbol = "";
	bool isnull;

	if (((Form_pg_proc) GETSTRUCT(tuple))->prolang == ClanguageId)
		symbol = TextDatumGetCString(
			SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &isnull));
	ReleaseSysCache(tuple);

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
	tuple = look_up(PROCOID, call->funcid);
	arguments = expand_function_arguments(call->args, false,
										  call->funcresulttype, tuple);
	ReleaseSysCache(tuple);
	return kind_by_seed(arguments, seed_argument);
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
	return NOT_A_CALL;
}

static bool
find_call(Node *node, void *kinds)
{
	if (node == NULL)
		return false;
	if (call_kind(node) & *(int *) kinds)
		return true;
	if (IsA(node, Query))
		return query_tree_walker((Query *) node, find_call, kinds, 0);
	return expression_tree_walker(node, find_call, kinds);
}

bool
contains_call(Node *node, int kinds)
{
	return find_call(node, &kinds);
}

typedef struct OwnCalls
{
	int kinds;
	Index depth; /* of the sublink being searched */
	List *calls;
} OwnCalls;

static bool
collect_calls(Node *node, void *context)
{
	OwnCalls *own = context;

	if (node == NULL)
		return false;
	if (IsA(node, Query))
	{
		own->depth++;
		query_tree_walker((Query *) node, collect_calls, own, 0);
		own->depth--;
		return false;
	}

	/* An aggregate belongs to the level of its columns, wherever it stands. */
	if (own->depth ==
			(IsA(node, Aggref) ? ((Aggref *) node)->agglevelsup : 0) &&
		(call_kind(node) & own->kinds))
		own->calls = lappend(own->calls, node);
	return expression_tree_walker(node, collect_calls, own);
}

List *
own_calls(const Query *query, int kinds)
{
	OwnCalls own = {.kinds = kinds};

	collect_calls((Node *) query->targetList, &own);
	collect_calls(query->havingQual, &own);
	return own.calls;
}
