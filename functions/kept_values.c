/*
 * kept_values.c
 *	  The values that an aggregate's reservoir holds, and the array they become.
 *
 * ArrayBuildState cannot serve, since it only appends.  Most values that enter
 * a reservoir are replaced later, so they are kept as they arrive, compressed
 * or as TOAST pointers, and only the survivors are detoasted.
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
				errmsg("cannot accumulate arrays of different dimensionality"));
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
				errmsg("cannot accumulate null arrays"));
	if (!read_shape(array.value, may_detoast, &shape))
		return;
	if (shape.ndim == 0)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				errmsg("cannot accumulate empty arrays"));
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

/* Writes out elements_per_value() elements. */
static void
get_elements(const KeptValues *kept, KeptValue value, Datum *elements,
			 bool *nulls)
{
	if (kept->shape.ndim > 0)
	{
		ArrayMetaState type = {.element_type = kept->element_type,
							   .typlen = kept->typlen,
							   .typbyval = kept->typbyval,
							   .typalign = kept->typalign};
		ArrayIterator iterator =
			array_create_iterator(DatumGetArrayTypeP(value.datum), 0, &type);

		while (array_iterate(iterator, elements, nulls))
		{
			elements++;
			nulls++;
		}
		array_free_iterator(iterator);
		return;
	}

	/* construct_md_array would detoast too, but cannot be cancelled. */
	if (!value.isnull && kept->typlen == -1)
		value.datum = PointerGetDatum(PG_DETOAST_DATUM(value.datum));
	*elements = value.datum;
	*nulls = value.isnull;
}

ArrayType *
kept_values_to_array(const KeptValues *kept)
{
	const ValueShape *shape = &kept->shape;
	Size stride = elements_per_value(kept);
	int dims[MAXDIM] = {kept->count};
	int lower_bounds[MAXDIM] = {1};
	KeptValue *ordered;
	Datum *elements;
	bool *nulls;

	if (kept->count == 0)
		return construct_empty_array(kept->element_type);

	/* Sort a copy: a window aggregate goes on with the slots as they are. */
	ordered = palloc_extended(kept->count * sizeof(KeptValue), MCXT_ALLOC_HUGE);
	memcpy(ordered, kept->slots, kept->count * sizeof(KeptValue));
	sort_by_position(ordered, kept->count);

	elements = palloc(kept->count * stride * sizeof(Datum));
	nulls = palloc(kept->count * stride * sizeof(bool));
	for (int i = 0; i < kept->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		get_elements(kept, ordered[i], &elements[i * stride],
					 &nulls[i * stride]);
	}
	pfree(ordered);

	memcpy(&dims[1], shape->dims, shape->ndim * sizeof(int));
	memcpy(&lower_bounds[1], shape->lower_bounds, shape->ndim * sizeof(int));
	return construct_md_array(elements, nulls, shape->ndim + 1, dims,
							  lower_bounds, kept->element_type, kept->typlen,
							  kept->typbyval, kept->typalign);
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
