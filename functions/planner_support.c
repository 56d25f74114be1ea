/*
 * planner_support.c
 *	  The functions that the planner asks about our calls.
 *
 * Asking also loads the library, before the paths of the call's query level
 * are final.  That is why nothing need be preloaded.
 */
#include "postgres.h"

#include "fmgr.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"

#include "functions/sample_series.h"
#include "one_call/recognize/sample_calls.h"

PG_FUNCTION_INFO_V1(reservoir_support);
PG_FUNCTION_INFO_V1(reservoir_rows_support);
PG_FUNCTION_INFO_V1(sample_series_support);
PG_FUNCTION_INFO_V1(stable_random_support);

/* For the aggregates' transition functions.  It has nothing to say. */
Datum
reservoir_support(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(NULL);
}

/* Nor has this: stable_scan/ offers its paths through a hook. */
Datum
stable_random_support(PG_FUNCTION_ARGS)
{
	PG_RETURN_POINTER(NULL);
}

/* NULL for any request but one for the rows of a call. */
static SupportRequestRows *
request_for_rows(FunctionCallInfo fcinfo)
{
	SupportRequestRows *request = (SupportRequestRows *) PG_GETARG_POINTER(0);

	if (!IsA(request, SupportRequestRows) || request->node == NULL ||
		!IsA(request->node, FuncExpr))
		return NULL;
	return request;
}

/* NULL unless the planner knows the argument's value. */
static Const *
known_argument(SupportRequestRows *request, int argument)
{
	Node *value = list_nth(((FuncExpr *) request->node)->args, argument);

	if (request->root != NULL)
		value = estimate_expression_value(request->root, value);
	return IsA(value, Const) ? (Const *) value : NULL;
}

static bool
is_null(const Const *value)
{
	return value != NULL && value->constisnull;
}

/* Without n there is no estimate; without the range, n is an upper bound. */
static bool
estimate_series(SupportRequestRows *request)
{
	Const *start = known_argument(request, ARG_START);
	Const *stop = known_argument(request, ARG_STOP);
	Const *n = known_argument(request, ARG_N);
	Const *replace = known_argument(request, ARG_WITH_REPLACEMENT);

	if (is_null(start) || is_null(stop) || is_null(n) || is_null(replace))
		request->rows = 0;
	else if (n == NULL)
		return false;
	else
	{
		int64 size = Max(DatumGetInt64(n->constvalue), 0);

		if (start != NULL && stop != NULL)
			size = (int64) rows_to_return(
				DatumGetInt64(start->constvalue),
				DatumGetInt64(stop->constvalue), size,
				replace == NULL || DatumGetBool(replace->constvalue));
		request->rows = (double) size;
	}
	return true;
}

/*
 *	SELECT * FROM sample_series(1, 1000000, 10)
 */
Datum
sample_series_support(PG_FUNCTION_ARGS)
{
	SupportRequestRows *request = request_for_rows(fcinfo);

	if (request == NULL ||
		list_length(((FuncExpr *) request->node)->args) != ARG_COUNT ||
		!estimate_series(request))
		PG_RETURN_POINTER(NULL);
	PG_RETURN_POINTER(request);
}

/*
 *	SELECT * FROM reservoir_rows(NULL::orders, 'TABLE orders', 10)
 *
 * The query is not planned until the call, so n stands for min(n, N).
 */
Datum
reservoir_rows_support(PG_FUNCTION_ARGS)
{
	SupportRequestRows *request = request_for_rows(fcinfo);
	Const *n = request ? known_argument(request,
										query_argument_of(request->funcid) + 1)
					   : NULL;

	if (n == NULL || n->constisnull)
		PG_RETURN_POINTER(NULL);
	request->rows = (double) Max(DatumGetInt64(n->constvalue), 0);
	PG_RETURN_POINTER(request);
}
