/*
 * reservoir.c
 *	  What the reservoir aggregates share: starting a group, passing its state
 *	  between processes, and the final function.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "functions/reservoir.h"
#include "one_call/execute/shared_groups.h"
#include "support/compat.h"
#include "support/entropy.h"

PG_FUNCTION_INFO_V1(reservoir_serialize);
PG_FUNCTION_INFO_V1(reservoir_deserialize);
PG_FUNCTION_INFO_V1(reservoir_finalfn);

int64
get_sample_size(NullableDatum n)
{
	if (n.isnull)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("sample size must not be null"));
	if (DatumGetInt64(n.value) < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("sample size must not be negative"));
	return DatumGetInt64(n.value);
}

static void
require_same_size(const Reservoir *reservoir, int64 n)
{
	if (n != reservoir->n)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("sample size must not change within a group"),
				errdetail("One row asks for %lld values and another for %lld.",
						  (long long) reservoir->n, (long long) n));
}

/* An error if fcinfo is a plain call. */
static MemoryContext
get_aggregate_context(FunctionCallInfo fcinfo)
{
	MemoryContext context;

	if (!AggCheckCallContext(fcinfo, &context))
		ereport(
			ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg(
				"aggregate support function called in non-aggregate context"));
	return context;
}

static void
start_values(Reservoir *reservoir, Oid value_type, MemoryContext context)
{
	static const ValueShape scalar = {0};
	Oid element_type = get_element_type(value_type);
	bool is_array = OidIsValid(element_type);

	/*
	 * int2vector and oidvector pass for arrays but allow only one shape, and
	 * the anyarray columns of pg_stats have no fixed element type.
	 */
	if (is_array ? get_array_type(element_type) != value_type
				 : !OidIsValid(get_array_type(value_type)))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot accumulate values of type %s",
					   format_type_be(value_type)),
				errhint("Cast them to an ordinary array type."));

	kept_values_init(&reservoir->kept, is_array ? element_type : value_type,
					 context);
	if (!is_array)
		kept_values_require_shape(&reservoir->kept, &scalar);
	reservoir->takes_arrays = is_array && reservoir->kind != RESERVOIR_MERGE;
}

static Reservoir *
start_reservoir(FunctionCallInfo fcinfo, ReservoirKind kind, int n_argument)
{
	MemoryContext context = get_aggregate_context(fcinfo);
	Reservoir *reservoir = MemoryContextAllocZero(context, sizeof(Reservoir));
	int seed_argument = n_argument + 1;

	reservoir->kind = kind;
	reservoir->n = get_sample_size(fcinfo->args[n_argument]);
	start_values(reservoir, get_fn_expr_argtype(fcinfo->flinfo, 1), context);

	if (PG_NARGS() > seed_argument && !PG_ARGISNULL(seed_argument))
	{
		reservoir->has_seed = true;
		reservoir->seed = PG_GETARG_INT64(seed_argument);
		rng_seed(&reservoir->rng, reservoir->seed,
				 stream_for_group(kind, fcinfo));
	}
	else
		rng_seed_unpredictably(&reservoir->rng);

	if (reservoir->n == 0)
		reservoir->next_kept = PG_UINT64_MAX;
	if (kind == RESERVOIR_WEIGHTED)
		weighted_reservoir_init(&reservoir->weighted, reservoir->n);
	return reservoir;
}

Reservoir *
reservoir_for_row(FunctionCallInfo fcinfo, ReservoirKind kind, int n_argument)
{
	Reservoir *reservoir;

	if (PG_ARGISNULL(0))
		return start_reservoir(fcinfo, kind, n_argument);

	reservoir = (Reservoir *) PG_GETARG_POINTER(0);
	require_same_size(reservoir, get_sample_size(fcinfo->args[n_argument]));
	if (reservoir_if_unchanged(fcinfo, n_argument) == NULL)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("seed must not change within a group"));
	return reservoir;
}

/* No one can drop, empty or rewrite a table that the query has open. */
static bool
is_toast_of_open_table(Oid toast_table, FunctionCallInfo fcinfo)
{
	const EState *estate = ((PlanState *) fcinfo->context)->state;

	/* The last answer, since a query may have thousands of partitions */
	static Index known = 0;

	for (Index tried = 0; tried < estate->es_range_table_size; tried++)
	{
		Index at = (known + tried) % estate->es_range_table_size;
		Relation table = estate->es_relations[at];

		if (table != NULL && table->rd_rel->reltoastrelid == toast_table)
		{
			known = at;
			return true;
		}
	}
	return false;
}

KeptValue
reservoir_value_of_row(const Reservoir *reservoir, FunctionCallInfo fcinfo,
					   uint64 position)
{
	KeptValue value = {PG_GETARG_DATUM(1), position, PG_ARGISNULL(1)};
	struct varlena *pointer = (struct varlena *) DatumGetPointer(value.datum);

	if (value.isnull ||
		(reservoir->kept.typlen != -1 && !reservoir->takes_arrays) ||
		!VARATT_IS_EXTERNAL_NON_EXPANDED(pointer))
		return value;

	if (VARATT_IS_EXTERNAL_ONDISK(pointer))
	{
		struct varatt_external external;

		VARATT_EXTERNAL_GET_POINTER(external, pointer);
		if (is_toast_of_open_table(external.va_toastrelid, fcinfo))
			return value;
	}
	value.datum = PointerGetDatum(detoast_external_attr(pointer));
	return value;
}

Reservoir *
reservoir_for_combine(FunctionCallInfo fcinfo)
{
	MemoryContext context = get_aggregate_context(fcinfo);
	const Reservoir *part = (Reservoir *) PG_GETARG_POINTER(1);
	Reservoir *reservoir =
		PG_ARGISNULL(0) ? NULL : (Reservoir *) PG_GETARG_POINTER(0);

	if (PG_ARGISNULL(1))
		return reservoir;
	if (reservoir == NULL)
	{
		/* The part's own memory does not outlive this call. */
		reservoir = MemoryContextAlloc(context, sizeof(Reservoir));
		memcpy(reservoir, part, sizeof(Reservoir));
		reservoir->seen = 0;
		kept_values_detach(&reservoir->kept, context);
		if (reservoir->kind == RESERVOIR_WEIGHTED)
			weighted_reservoir_init(&reservoir->weighted, reservoir->n);
		return reservoir;
	}

	require_same_size(reservoir, part->n);
	if (part->kept.has_shape)
		kept_values_require_shape(&reservoir->kept, &part->kept.shape);
	return reservoir;
}

uint64
reservoir_add_population(Reservoir *reservoir, uint64 population)
{
	uint64 before = reservoir->seen;

	if (population > PG_INT64_MAX - before)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("total population is out of range for type bigint"),
				errdetail("A population of %lld was added to %lld.",
						  (long long) population, (long long) before));
	reservoir->seen += population;
	return before;
}

static Size
key_bytes(const Reservoir *reservoir)
{
	if (reservoir->kind != RESERVOIR_WEIGHTED)
		return 0;
	return reservoir->weighted.count * sizeof(WeightedKey);
}

/* The struct as it is, then the kept values, then their keys if weighted */
Datum
reservoir_serialize(PG_FUNCTION_ARGS)
{
	const Reservoir *reservoir;
	Size size;
	bytea *result;
	char *cursor;

	get_aggregate_context(fcinfo);
	reservoir = (Reservoir *) PG_GETARG_POINTER(0);
	size = VARHDRSZ + sizeof(Reservoir) +
		   kept_values_serialized_size(&reservoir->kept) + key_bytes(reservoir);

	/* Leave room for the tuple that carries it. */
	require_sample_fits(size + BLCKSZ);
	result = palloc(size);
	SET_VARSIZE(result, size);

	memcpy(VARDATA(result), reservoir, sizeof(Reservoir));
	cursor = VARDATA(result) + sizeof(Reservoir);
	kept_values_serialize(&reservoir->kept, &cursor);
	if (key_bytes(reservoir) > 0)
		memcpy(cursor, reservoir->weighted.heap, key_bytes(reservoir));
	PG_RETURN_BYTEA_P(result);
}

Datum
reservoir_deserialize(PG_FUNCTION_ARGS)
{
	Reservoir *reservoir = palloc(sizeof(Reservoir));
	bytea *serialized;
	char *cursor;

	get_aggregate_context(fcinfo);
	serialized = PG_GETARG_BYTEA_PP(0);

	memcpy(reservoir, VARDATA_ANY(serialized), sizeof(Reservoir));
	cursor = VARDATA_ANY(serialized) + sizeof(Reservoir);
	kept_values_restore(&reservoir->kept, &cursor);
	if (reservoir->kind == RESERVOIR_WEIGHTED)
	{
		reservoir->weighted.heap = palloc(key_bytes(reservoir));
		reservoir->weighted.capacity = reservoir->weighted.count;
		memcpy(reservoir->weighted.heap, cursor, key_bytes(reservoir));
	}
	PG_RETURN_POINTER(reservoir);
}

Datum
reservoir_finalfn(PG_FUNCTION_ARGS)
{
	const Reservoir *reservoir;
	const SharedCall *call;
	ArrayType *sample;

	get_aggregate_context(fcinfo);
	call = shared_call_of(fcinfo);
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	reservoir = (Reservoir *) PG_GETARG_POINTER(0);

	/* Merging only empty parts is sampling no rows. */
	if (reservoir->seen == 0)
		PG_RETURN_NULL();

	sample = kept_values_to_array(&reservoir->kept);
	if (call != NULL && !reservoir->has_seed)
		sample = first_sample_of_group(call, sample);
	PG_RETURN_ARRAYTYPE_P(sample);
}
