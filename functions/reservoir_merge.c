/*
 * reservoir_merge.c
 *	  One uniform sample from uniform samples of disjoint parts: the aggregate
 *	  reservoir_merge(sample, population, n [, seed]), and the combine function
 *	  that merges the samples of parallel workers.
 *
 * In a uniform sample of the union, the number of rows from one part is
 * hypergeometric, and given that number the rows from each side are a uniform
 * subset of that side.  So are the rows of a uniform subset of its sample.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "functions/reservoir.h"
#include "sampler/algorithm_d.h"
#include "sampler/variates/hypergeometric.h"

PG_FUNCTION_INFO_V1(reservoir_merge_transfn);
PG_FUNCTION_INFO_V1(reservoir_combine);

#define N_ARGUMENT 3

/*
 * Returns the part's value number index, positioned within the part.  The
 * indexes ascend, and a value need last only until the next call.
 */
typedef KeptValue (*GetPartValue)(void *part, int index);

/* A sample that arrived as an array */
typedef struct ArrayPart
{
	const KeptValues *like; /* for the type and shape of its values */
	int elements_per_value;
	ArrayIterator iterator;
	int values_read;

	/* The last value read */
	Datum *elements;
	bool *nulls;
	ArrayType *slice;
} ArrayPart;

static void
merge_part(Reservoir *reservoir, uint64 population, int count,
		   GetPartValue get_value, void *part)
{
	KeptValues *kept = &reservoir->kept;
	Rng *rng = &reservoir->rng;
	uint64 earlier = reservoir_add_population(reservoir, population);
	uint64 size = Min((uint64) reservoir->n, reservoir->seen);
	AlgorithmD chooser;
	int index = -1;

	/* A coin for each slot would get every row right and the subsets wrong. */
	uint64 from_part = hypergeometric(rng, population, earlier, size);

	while ((uint64) kept->count > size - from_part)
	{
		CHECK_FOR_INTERRUPTS();
		kept_values_remove(kept, rng_below(rng, kept->count));
	}
	if (from_part == 0)
		return;

	algorithm_d_init(&chooser, from_part, count);
	while ((uint64) kept->count < size)
	{
		KeptValue value;

		CHECK_FOR_INTERRUPTS();
		index += algorithm_d_skip(&chooser, rng) + 1;
		value = get_value(part, index);
		value.position += earlier;
		kept_values_put(kept, kept->count, value);
	}
}

static KeptValue
get_array_value(void *part, int index)
{
	ArrayPart *array = part;
	const KeptValues *like = array->like;
	ValueShape shape = like->shape;

	for (; array->values_read <= index; array->values_read++)
		for (int i = 0; i < array->elements_per_value; i++)
			array_iterate(array->iterator, &array->elements[i],
						  &array->nulls[i]);
	if (shape.ndim == 0)
		return (KeptValue){array->elements[0], index, array->nulls[0]};

	if (array->slice != NULL)
		pfree(array->slice);
	array->slice =
		construct_md_array(array->elements, array->nulls, shape.ndim,
						   shape.dims, shape.lower_bounds, like->element_type,
						   like->typlen, like->typbyval, like->typalign);
	return (KeptValue){PointerGetDatum(array->slice), index, false};
}

/* The values lie along the first dimension; the others are their shape. */
static void
merge_array(Reservoir *reservoir, uint64 population, ArrayType *sample)
{
	KeptValues *kept = &reservoir->kept;
	ValueShape shape = {.ndim = ARR_NDIM(sample) - 1};
	ArrayMetaState type = {.element_type = kept->element_type,
						   .typlen = kept->typlen,
						   .typbyval = kept->typbyval,
						   .typalign = kept->typalign};
	ArrayPart part = {.like = kept};
	int count = ARR_DIMS(sample)[0];

	memcpy(shape.dims, ARR_DIMS(sample) + 1, shape.ndim * sizeof(int));
	memcpy(shape.lower_bounds, ARR_LBOUND(sample) + 1,
		   shape.ndim * sizeof(int));
	kept_values_require_shape(kept, &shape);

	part.elements_per_value =
		ArrayGetNItems(ARR_NDIM(sample), ARR_DIMS(sample)) / count;
	part.iterator = array_create_iterator(sample, 0, &type);
	part.elements = palloc(part.elements_per_value * sizeof(Datum));
	part.nulls = palloc(part.elements_per_value * sizeof(bool));
	merge_part(reservoir, population, count, get_array_value, &part);
}

static int
count_values(ArrayType *sample)
{
	if (sample == NULL ||
		ArrayGetNItems(ARR_NDIM(sample), ARR_DIMS(sample)) == 0)
		return 0;
	return ARR_DIMS(sample)[0];
}

static void
check_part(int count, int64 population, int64 n)
{
	if (population < 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("population must not be negative"),
				errdetail("A sample of size %d has population %lld.", count,
						  (long long) population));
	if (count > population)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("sample is larger than its population"),
				errdetail("A sample of size %d has population %lld.", count,
						  (long long) population));
	if (count < Min(n, population))
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("sample is too small to merge"),
			errdetail(
				"A sample of size %d has population %lld, and needs size %lld for a result of size %lld.",
				count, (long long) population, (long long) Min(n, population),
				(long long) n),
			errhint(
				"Sample each part with at least the size that is asked of the merge."));
}

Datum
reservoir_merge_transfn(PG_FUNCTION_ARGS)
{
	Reservoir *reservoir =
		reservoir_for_row(fcinfo, RESERVOIR_MERGE, N_ARGUMENT);
	ArrayType *sample = PG_ARGISNULL(1) ? NULL : PG_GETARG_ARRAYTYPE_P(1);
	int count = count_values(sample);
	int64 population;

	if (PG_ARGISNULL(2))
	{
		/* Both are null after a merge and a sum() over no rows. */
		if (sample == NULL)
			PG_RETURN_POINTER(reservoir);
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("population must not be null"),
				errdetail("A sample of size %d has no population.", count));
	}
	population = PG_GETARG_INT64(2);
	check_part(count, population, reservoir->n);

	if (count == 0)
	{
		/* Either the part is empty or n is zero. */
		reservoir_add_population(reservoir, population);
		PG_RETURN_POINTER(reservoir);
	}

	/*
	 * A result that is merged again under the same seed must not meet the
	 * random numbers that chose it.  Its population has grown since.
	 */
	rng_seed(&reservoir->rng, rng_next(&reservoir->rng), population);
	merge_array(reservoir, population, sample);
	PG_RETURN_POINTER(reservoir);
}

static KeptValue
get_kept_value(void *part, int index)
{
	return ((const KeptValues *) part)->slots[index];
}

Datum
reservoir_combine(PG_FUNCTION_ARGS)
{
	Reservoir *reservoir = reservoir_for_combine(fcinfo);
	Reservoir *part;

	if (reservoir == NULL)
		PG_RETURN_NULL();
	if (PG_ARGISNULL(1))
		PG_RETURN_POINTER(reservoir);

	part = (Reservoir *) PG_GETARG_POINTER(1);
	merge_part(reservoir, part->seen, part->kept.count, get_kept_value,
			   &part->kept);
	PG_RETURN_POINTER(reservoir);
}
