/*
 * reservoir_weighted.c
 *	  reservoir_sample_weighted(value, weight, n [, seed]): n successive draws
 *	  without replacement, each in proportion to weight.
 *
 * sampler/weighted_reservoir.c decides; this file holds the values.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/float.h"

#include "functions/reservoir.h"

PG_FUNCTION_INFO_V1(reservoir_weighted_transfn);
PG_FUNCTION_INFO_V1(reservoir_weighted_combine);

#define N_ARGUMENT 3

static void
keep_value(Reservoir *reservoir, double log_key, KeptValue value)
{
	WeightedReservoir *weighted = &reservoir->weighted;

	if (weighted->count == weighted->capacity && weighted->count < weighted->n)
	{
		weighted->capacity = Max(4, 2 * weighted->capacity);
		if (weighted->heap == NULL)
			weighted->heap =
				MemoryContextAlloc(reservoir->kept.context,
								   weighted->capacity * sizeof(WeightedKey));
		else
			weighted->heap = repalloc_huge(
				weighted->heap, weighted->capacity * sizeof(WeightedKey));
	}
	kept_values_put(&reservoir->kept,
					weighted_reservoir_insert(weighted, log_key), value);
}

Datum
reservoir_weighted_transfn(PG_FUNCTION_ARGS)
{
	Reservoir *reservoir = reservoir_if_unchanged(fcinfo, N_ARGUMENT);
	WeightedReservoir *weighted;
	NullableDatum value = fcinfo->args[1];
	float8 weight = PG_ARGISNULL(2) ? 0 : PG_GETARG_FLOAT8(2);
	uint64 position;
	bool is_kept;

	if (unlikely(reservoir == NULL))
		reservoir = reservoir_for_row(fcinfo, RESERVOIR_WEIGHTED, N_ARGUMENT);
	weighted = &reservoir->weighted;
	position = reservoir->seen++;

	if (unlikely(weight < 0 || !isfinite(weight)))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("weight must be finite and not negative"),
				errdetail("A row has weight %s.", float8out_internal(weight)));
	if (weight == 0)
		PG_RETURN_POINTER(reservoir);

	is_kept = !weighted_reservoir_skips(weighted, weight);
	if (reservoir->takes_arrays)
		kept_values_check_array(&reservoir->kept, value, is_kept);
	if (is_kept)
	{
		keep_value(
			reservoir,
			weighted_reservoir_draw_key(weighted, &reservoir->rng, weight),
			reservoir_value_of_row(reservoir, fcinfo, position));
		weighted_reservoir_draw_jump(weighted, &reservoir->rng);
	}
	PG_RETURN_POINTER(reservoir);
}

/* The n smallest keys of a union are among the n smallest of its parts. */
Datum
reservoir_weighted_combine(PG_FUNCTION_ARGS)
{
	Reservoir *reservoir = reservoir_for_combine(fcinfo);
	const Reservoir *part;
	uint64 earlier;

	if (reservoir == NULL)
		PG_RETURN_NULL();
	if (PG_ARGISNULL(1))
		PG_RETURN_POINTER(reservoir);

	part = (Reservoir *) PG_GETARG_POINTER(1);
	earlier = reservoir_add_population(reservoir, part->seen);
	for (uint64 i = 0; i < part->weighted.count; i++)
	{
		WeightedKey key = part->weighted.heap[i];
		KeptValue value = part->kept.slots[key.slot];

		CHECK_FOR_INTERRUPTS();
		value.position += earlier;
		if (weighted_reservoir_admits(&reservoir->weighted, key.log_key))
			keep_value(reservoir, key.log_key, value);
	}
	PG_RETURN_POINTER(reservoir);
}
