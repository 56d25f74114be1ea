/*
 * kept_values.h
 *	  The values that an aggregate's reservoir holds, and the array they become.
 */
#ifndef FUNCTIONS_KEPT_VALUES_H
#define FUNCTIONS_KEPT_VALUES_H

#include "utils/array.h"

typedef struct KeptValue
{
	Datum datum;
	uint64 position : 63; /* in the input; orders the result */
	uint64 isnull : 1;
} KeptValue;

/* Values that are arrays stack into one more dimension, so all must agree. */
typedef struct ValueShape
{
	int ndim; /* 0 for values that are not arrays */
	int dims[MAXDIM];
	int lower_bounds[MAXDIM];
} ValueShape;

typedef struct KeptValues
{
	MemoryContext context;
	KeptValue *slots; /* in no particular order */
	int count;
	int allocated;
	Size data_bytes; /* what they will take up in an array */

	/* The elements of the result */
	Oid element_type;
	int16 typlen;
	bool typbyval;
	char typalign;

	bool has_shape;
	ValueShape shape;
} KeptValues;

extern void kept_values_init(KeptValues *kept, Oid element_type,
							 MemoryContext context);

/* Makes kept an empty collection of the same type and shape, in context. */
extern void kept_values_detach(KeptValues *kept, MemoryContext context);

/* The first shape is adopted; a different one later is an error. */
extern void kept_values_require_shape(KeptValues *kept,
									  const ValueShape *shape);

/* Refuses an array that cannot be stacked on the others. */
extern void kept_values_check_array(KeptValues *kept, NullableDatum array,
									bool may_detoast);

/* Copies value into slot, which is either in use or the first free one. */
extern void kept_values_put(KeptValues *kept, int slot, KeptValue value);

/* The last value moves into the slot. */
extern void kept_values_remove(KeptValues *kept, int slot);

/* Returns the values in input order, and leaves kept as it was. */
extern ArrayType *kept_values_to_array(const KeptValues *kept);

/* The values alone, for a process that has the rest of the struct */
extern Size kept_values_serialized_size(const KeptValues *kept);
extern void kept_values_serialize(const KeptValues *kept, char **cursor);
extern void kept_values_restore(KeptValues *kept, char **cursor);

/* Raises the error for a sample too large unless palloc can provide bytes. */
extern void require_sample_fits(Size bytes);

#endif
