/*
 * kept_values.c
 *	  The values that an aggregate's reservoir holds, and the array they become.
 *
 * ArrayBuildState cannot serve, since it only appends.  Most values that enter
 * a reservoir are replaced later, so they are kept as they arrive, compressed
 * or as TOAST pointers that will last, and only the survivors are detoasted.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/tupmacs.h"
#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "functions/kept_values.h"
#include "support/compat.h"

#define ST_SORT sort_by_position
#define ST_ELEMENT_TYPE KeptValue
#define ST_COMPARE(a, b)                                                       \
	(((a)->position > (b)->position) - ((a)->position < (b)->position))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

#define INITIAL_SLOTS 4

void
kept_values_init(KeptValues *kept, Oid element_type, MemoryContext context)
{
	memset(kept, 0, sizeof(*kept));
	kept->context = context;
	kept->element_type = element_type;
	get_typlenbyvalalign(element_type, &kept->typlen, &kept->typbyval,
						 &kept->typalign);
}

void
kept_values_detach(KeptValues *kept, MemoryContext context)
{
	kept->context = context;
	kept->slots = NULL;
	kept->count = 0;
	kept->allocated = 0;
	kept->data_bytes = 0;
}

static int
hint_at_rows(void)
{
	return errhint(
		"To sample arrays of any shape, wrap each in a row, as in reservoir_sample(ROW(value), n).");
}

void
kept_values_require_shape(KeptValues *kept, const ValueShape *shape)
{
	if (!kept->has_shape)
	{
		kept->shape = *shape;
		kept->has_shape = true;
	}
	else if (memcmp(&kept->shape, shape, sizeof(*shape)) != 0)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				errmsg("cannot accumulate arrays of different dimensionality"),
				hint_at_rows());
}

/* Returns false if the header is out of reach without detoasting. */
static bool
read_shape(Datum array, bool may_detoast, ValueShape *shape)
{
	struct varlena *value = (struct varlena *) DatumGetPointer(array);
	const char *dims;
	const char *lower_bounds;

	memset(shape, 0, sizeof(*shape));
	if (VARATT_IS_EXTERNAL_EXPANDED(value))
	{
		ExpandedArrayHeader *expanded =
			(ExpandedArrayHeader *) DatumGetEOHP(array);

		shape->ndim = expanded->ndims;
		dims = (const char *) expanded->dims;
		lower_bounds = (const char *) expanded->lbound;
	}
	else
	{
		if (VARATT_IS_EXTERNAL(value) || VARATT_IS_COMPRESSED(value))
		{
			if (!may_detoast)
				return false;
			value = detoast_attr_slice(value, 0, ARR_OVERHEAD_NONULLS(MAXDIM));
		}
		/* After a short varlena header the fields are not aligned. */
		memcpy(&shape->ndim, VARDATA_ANY(value), sizeof(int));
		dims = VARDATA_ANY(value) + sizeof(ArrayType) - VARHDRSZ;
		lower_bounds = dims + shape->ndim * sizeof(int);
	}
	if (shape->ndim > 0)
	{
		memcpy(shape->dims, dims, shape->ndim * sizeof(int));
		memcpy(shape->lower_bounds, lower_bounds, shape->ndim * sizeof(int));
	}
	return true;
}

/* The errors are array_agg's. */
void
kept_values_check_array(KeptValues *kept, NullableDatum array, bool may_detoast)
{
	ValueShape shape;

	if (array.isnull)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("cannot accumulate null arrays"), hint_at_rows());
	if (!read_shape(array.value, may_detoast, &shape))
		return;
	if (shape.ndim == 0)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				errmsg("cannot accumulate empty arrays"), hint_at_rows());
	if (shape.ndim == MAXDIM)
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg(
				"number of array dimensions (%d) exceeds the maximum allowed (%d)",
				MAXDIM + 1, MAXDIM));
	kept_values_require_shape(kept, &shape);
}

static bool
by_value(const KeptValues *kept)
{
	return kept->shape.ndim == 0 && kept->typbyval;
}

static int
value_length(const KeptValues *kept)
{
	return kept->shape.ndim == 0 ? kept->typlen : -1;
}

static Size
elements_per_value(const KeptValues *kept)
{
	Size elements = 1;

	for (int i = 0; i < kept->shape.ndim; i++)
		elements *= kept->shape.dims[i];
	return elements;
}

static Size
bytes_in_array(const KeptValues *kept, KeptValue value)
{
	Size bytes;

	if (value.isnull)
		return 0;
	if (kept->shape.ndim > 0)
		return toast_raw_datum_size(value.datum) -
			   ARR_OVERHEAD_NONULLS(kept->shape.ndim);
	if (kept->typlen == -1)
		bytes = toast_raw_datum_size(value.datum);
	else
		bytes = datumGetSize(value.datum, kept->typbyval, kept->typlen);
	return att_align_nominal(bytes, kept->typalign);
}

void
require_sample_fits(Size bytes)
{
	if (!AllocSizeIsValid(bytes))
		ereport(
			ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			errmsg("sample is too large for an array"),
			errdetail("An array holds at most 1 GB and %zu elements.",
					  MaxArraySize),
			errhint("Use reservoir_rows(), which returns the sample as rows."));
}

static void
release_value(KeptValues *kept, KeptValue value)
{
	kept->data_bytes -= bytes_in_array(kept, value);
	if (!value.isnull && !by_value(kept))
		pfree(DatumGetPointer(value.datum));
}

static void
add_slot(KeptValues *kept)
{
	if (kept->allocated == 0)
	{
		kept->allocated = INITIAL_SLOTS;
		kept->slots = palloc(INITIAL_SLOTS * sizeof(KeptValue));
	}
	else if (kept->count == kept->allocated)
	{
		kept->allocated *= 2;
		kept->slots =
			repalloc_huge(kept->slots, kept->allocated * sizeof(KeptValue));
	}
	kept->count++;
}

void
kept_values_put(KeptValues *kept, int slot, KeptValue value)
{
	MemoryContext caller = MemoryContextSwitchTo(kept->context);
	Size elements;

	Assert(kept->has_shape && slot <= kept->count);
	if (slot == kept->count)
		add_slot(kept);
	else
		release_value(kept, kept->slots[slot]);
	if (!value.isnull)
		value.datum =
			datumCopy(value.datum, by_value(kept), value_length(kept));
	kept->slots[slot] = value;
	kept->data_bytes += bytes_in_array(kept, value);
	MemoryContextSwitchTo(caller);

	/* Fail now, not after reading the rest of the input. */
	elements = kept->count * elements_per_value(kept);
	require_sample_fits(elements * sizeof(Datum));
	require_sample_fits(ARR_OVERHEAD_WITHNULLS(MAXDIM, elements) +
						kept->data_bytes);
}

void
kept_values_remove(KeptValues *kept, int slot)
{
	release_value(kept, kept->slots[slot]);
	kept->slots[slot] = kept->slots[--kept->count];
}

static ArrayType *
array_of_scalars(const KeptValues *kept, const KeptValue *values)
{
	Datum *elements = palloc(kept->count * sizeof(Datum));
	bool *nulls = palloc(kept->count * sizeof(bool));
	int length = kept->count;
	int lower_bound = 1;

	for (int i = 0; i < kept->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		elements[i] = values[i].datum;
		nulls[i] = values[i].isnull;

		/* construct_md_array would detoast too, but cannot be cancelled. */
		if (!nulls[i] && kept->typlen == -1)
			elements[i] = PointerGetDatum(PG_DETOAST_DATUM(elements[i]));
	}
	return construct_md_array(elements, nulls, 1, &length, &lower_bound,
							  kept->element_type, kept->typlen, kept->typbyval,
							  kept->typalign);
}

/* A stack of these arrays, with its header filled in and room for the rest */
static ArrayType *
allocate_stack(const KeptValues *kept)
{
	const ValueShape *shape = &kept->shape;
	int ndim = shape->ndim + 1;
	bool has_nulls = false;
	Size data_bytes = 0;
	Size overhead;
	ArrayType *stack;

	for (int i = 0; i < kept->count; i++)
	{
		Datum array = kept->slots[i].datum;
		ArrayType *header =
			(ArrayType *) PG_DETOAST_DATUM_SLICE(array, 0, sizeof(ArrayType));

		CHECK_FOR_INTERRUPTS();
		has_nulls |= ARR_HASNULL(header);
		data_bytes += toast_raw_datum_size(array) - ARR_DATA_OFFSET(header);
		pfree(header);
	}

	overhead = has_nulls ? ARR_OVERHEAD_WITHNULLS(
							   ndim, kept->count * elements_per_value(kept))
						 : ARR_OVERHEAD_NONULLS(ndim);
	stack = palloc0(overhead + data_bytes);
	SET_VARSIZE(stack, overhead + data_bytes);
	stack->ndim = ndim;
	stack->dataoffset = has_nulls ? (int32) overhead : 0;
	stack->elemtype = kept->element_type;
	ARR_DIMS(stack)[0] = kept->count;
	ARR_LBOUND(stack)[0] = 1;
	memcpy(ARR_DIMS(stack) + 1, shape->dims, shape->ndim * sizeof(int));
	memcpy(ARR_LBOUND(stack) + 1, shape->lower_bounds,
		   shape->ndim * sizeof(int));
	return stack;
}

/* Copies their data whole: a Datum for each element can take far more. */
static ArrayType *
stack_of_arrays(const KeptValues *kept, const KeptValue *values)
{
	ArrayType *stack = allocate_stack(kept);
	int stride = (int) elements_per_value(kept);
	char *data = ARR_DATA_PTR(stack);

	for (int i = 0; i < kept->count; i++)
	{
		ArrayType *array = DatumGetArrayTypeP(values[i].datum);
		Size bytes = ARR_SIZE(array) - ARR_DATA_OFFSET(array);

		CHECK_FOR_INTERRUPTS();
		memcpy(data, ARR_DATA_PTR(array), bytes);
		data += bytes;
		if (ARR_HASNULL(stack))
			array_bitmap_copy(ARR_NULLBITMAP(stack), i * stride,
							  ARR_NULLBITMAP(array), 0, stride);
		if (PointerGetDatum(array) != values[i].datum)
			pfree(array);
	}
	return stack;
}

ArrayType *
kept_values_to_array(const KeptValues *kept)
{
	KeptValue *ordered;
	ArrayType *array;

	if (kept->count == 0)
		return construct_empty_array(kept->element_type);

	/* Sort a copy: a window aggregate goes on with the slots as they are. */
	ordered = palloc_extended(kept->count * sizeof(KeptValue), MCXT_ALLOC_HUGE);
	memcpy(ordered, kept->slots, kept->count * sizeof(KeptValue));
	sort_by_position(ordered, kept->count);

	array = kept->shape.ndim > 0 ? stack_of_arrays(kept, ordered)
								 : array_of_scalars(kept, ordered);
	pfree(ordered);
	return array;
}

/*
 * Only processes of one query exchange states, so the values travel as they
 * lie in memory, like tuples through a Gather.  That needs no binary I/O
 * functions, which some types lack.
 */
Size
kept_values_serialized_size(const KeptValues *kept)
{
	Size bytes = kept->count * sizeof(uint64);

	for (int i = 0; i < kept->count; i++)
		bytes += datumEstimateSpace(kept->slots[i].datum, kept->slots[i].isnull,
									by_value(kept), value_length(kept));
	return bytes;
}

void
kept_values_serialize(const KeptValues *kept, char **cursor)
{
	for (int i = 0; i < kept->count; i++)
	{
		KeptValue value = kept->slots[i];
		uint64 position = value.position;

		CHECK_FOR_INTERRUPTS();
		memcpy(*cursor, &position, sizeof(position));
		*cursor += sizeof(position);
		datumSerialize(value.datum, value.isnull, by_value(kept),
					   value_length(kept), cursor);
	}
}

void
kept_values_restore(KeptValues *kept, char **cursor)
{
	kept->context = CurrentMemoryContext;
	kept->allocated = kept->count;
	kept->slots =
		palloc_extended(kept->count * sizeof(KeptValue), MCXT_ALLOC_HUGE);
	for (int i = 0; i < kept->count; i++)
	{
		uint64 position;
		bool isnull;
		Datum datum;

		CHECK_FOR_INTERRUPTS();
		memcpy(&position, *cursor, sizeof(position));
		*cursor += sizeof(position);
		datum = datumRestore(cursor, &isnull);
		kept->slots[i] = (KeptValue){datum, position, isnull};
	}
}
