/*
 * reservoir_rows.c
 *	  reservoir_rows([rowtype,] query, n, seed, parameters...): n rows of any
 *	  query, every subset equally likely, in one pass.
 *
 * The executor hands each row to our receiver, which copies only those that
 * Algorithm Z does not skip.
 */
#include "postgres.h"

#include "access/tupconvert.h"
#include "executor/executor.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "functions/kept_rows.h"
#include "functions/read_only_query.h"
#include "functions/reservoir.h"
#include "one_call/recognize/sample_calls.h"
#include "support/entropy.h"

PG_FUNCTION_INFO_V1(reservoir_rows);

typedef struct RowSampler
{
	DestReceiver receiver; /* must be first */
	uint64 n;
	uint64 seen;
	uint64 next_kept; /* the rows before this one are skipped */
	AlgorithmZ z;
	Rng rng;
	KeptRows *kept;

	TupleTableSlot *declared_row;
	AttrMap *to_declared; /* NULL if the query's rows will do as they are */
} RowSampler;

/* The rule is RETURN QUERY's: the same types, in order, without casts. */
static void
match_columns(DestReceiver *receiver, int operation, TupleDesc columns)
{
	RowSampler *sampler = (RowSampler *) receiver;

	sampler->to_declared = build_attrmap_by_position(
		columns, sampler->declared_row->tts_tupleDescriptor,
		"structure of query does not match the declared row type");
}

static bool
consider_row(TupleTableSlot *row, DestReceiver *receiver)
{
	RowSampler *sampler = (RowSampler *) receiver;
	uint64 n = sampler->n;
	uint64 position = sampler->seen++;

	/* With n = 0 the first row ends the query. */
	if (n == 0)
		return false;
	if (position < sampler->next_kept)
		return true;

	if (sampler->to_declared != NULL)
		row = execute_attr_map_slot(sampler->to_declared, row,
									sampler->declared_row);
	kept_rows_put(sampler->kept,
				  position < n ? position : rng_below(&sampler->rng, n), row);

	if (sampler->seen == n)
		algorithm_z_init(&sampler->z, n, n);
	if (sampler->seen >= n)
		sampler->next_kept =
			sampler->seen + algorithm_z_skip(&sampler->z, &sampler->rng);
	return true;
}

static void
do_nothing(DestReceiver *receiver)
{
}

static TupleDesc
get_declared_columns(FunctionCallInfo fcinfo)
{
	const ReturnSetInfo *caller = (ReturnSetInfo *) fcinfo->resultinfo;
	TupleDesc columns;
	Oid type;

	if (caller == NULL || !IsA(caller, ReturnSetInfo) ||
		!(caller->allowedModes & SFRM_Materialize))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg(
				"set-valued function called in context that cannot accept a set"));

	switch (get_call_result_type(fcinfo, &type, &columns))
	{
		case TYPEFUNC_COMPOSITE:
			return columns;
		case TYPEFUNC_RECORD:
			ereport(
				ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg(
					"could not determine row type for result of reservoir_rows"),
				errhint(
					"Pass a row type as the first argument, as in NULL::mytable, or call the function in FROM with a column definition list."));
			break;
		default:
			ereport(
				ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg(
					"first argument of reservoir_rows must be of a composite type, not %s",
					format_type_be(type)));
	}
}

static Tuplestorestate *
sample_query(const char *query, ParamListInfo parameters, int64 n,
			 NullableDatum seed, TupleDesc columns, const ReturnSetInfo *caller)
{
	RowSampler sampler = {
		.receiver = {consider_row, match_columns, do_nothing, do_nothing,
					 DestTuplestore},
		.n = n,
		.kept =
			kept_rows_create(caller->econtext->ecxt_per_query_memory,
							 caller->allowedModes & SFRM_Materialize_Random),
		.declared_row = MakeSingleTupleTableSlot(columns, &TTSOpsVirtual)};

	if (seed.isnull)
		rng_seed_unpredictably(&sampler.rng);
	else
		rng_seed(&sampler.rng, DatumGetInt64(seed.value),
				 stream_for_kind(RESERVOIR_ROWS));

	/* Workers would deliver the rows in an order that does not repeat. */
	run_read_only_query(query, parameters, seed.isnull, &sampler.receiver);

	ExecDropSingleTupleTableSlot(sampler.declared_row);
	return kept_rows_finish(sampler.kept, columns);
}

/* As in EXECUTE ... USING, a literal without a type is text. */
static ParamListInfo
get_parameters(FunctionCallInfo fcinfo, int first)
{
	ParamListInfo parameters;
	Datum *values;
	Oid *types;
	bool *nulls;
	int count;

	if (PG_NARGS() == first)
		return makeParamList(0);

	count = extract_variadic_args(fcinfo, first, true, &values, &types, &nulls);
	if (count < 0)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("array of parameters must not be null"));

	parameters = makeParamList(count);
	for (int i = 0; i < count; i++)
		parameters->params[i] = (ParamExternData){.value = values[i],
												  .isnull = nulls[i],
												  .pflags = PARAM_FLAG_CONST,
												  .ptype = types[i]};
	return parameters;
}

/* Serves every form: from the query on, their arguments are alike. */
Datum
reservoir_rows(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *caller = (ReturnSetInfo *) fcinfo->resultinfo;
	int query_argument = query_argument_of(fcinfo->flinfo->fn_oid);
	const NullableDatum *args = &fcinfo->args[query_argument];
	TupleDesc columns = get_declared_columns(fcinfo);
	int64 n = get_sample_size(args[1]);
	MemoryContext context = CurrentMemoryContext;
	MemoryContext work;

	if (args[0].isnull)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("query must not be null"));

	/* The caller frees the descriptor that it is given. */
	MemoryContextSwitchTo(caller->econtext->ecxt_per_query_memory);
	caller->setDesc = CreateTupleDescCopy(columns);
	caller->returnMode = SFRM_Materialize;

	work = AllocSetContextCreate(context, "reservoir_rows",
								 ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(work);
	caller->setResult = sample_query(TextDatumGetCString(args[0].value),
									 get_parameters(fcinfo, query_argument + 3),
									 n, args[2], caller->setDesc, caller);
	MemoryContextSwitchTo(context);
	MemoryContextDelete(work);
	return (Datum) 0;
}
