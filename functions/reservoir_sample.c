/*
 * reservoir_sample.c
 *	  reservoir_sample(value, n [, seed]): n values of a group, every subset
 *	  equally likely.
 *
 * The first n rows fill the reservoir.  From then on Algorithm Z says how many
 * rows to skip, and the row after them replaces a value chosen uniformly.  The
 * combine function is in reservoir_merge.c.
 */
#include "postgres.h"

#include "functions/reservoir.h"

PG_FUNCTION_INFO_V1(reservoir_sample_transfn);

#define N_ARGUMENT 2

/* Out of line, so that a skipped row does not pay for its stack frame. */
static pg_noinline Reservoir *
consider_row(FunctionCallInfo fcinfo)
{
	Reservoir *reservoir =
		reservoir_for_row(fcinfo, RESERVOIR_SAMPLE, N_ARGUMENT);
	NullableDatum value = fcinfo->args[1];
	uint64 n = reservoir->n;
	uint64 position = reservoir->seen++;
	bool is_kept = position >= reservoir->next_kept;

	if (reservoir->takes_arrays)
		kept_values_check_array(&reservoir->kept, value, is_kept);
	if (!is_kept)
		return reservoir;

	kept_values_put(&reservoir->kept,
					position < n ? position : rng_below(&reservoir->rng, n),
					reservoir_value_of_row(reservoir, fcinfo, position));

	if (reservoir->seen == n)
		algorithm_z_init(&reservoir->z, n, n);
	if (reservoir->seen >= n)
		reservoir->next_kept =
			reservoir->seen + algorithm_z_skip(&reservoir->z, &reservoir->rng);
	return reservoir;
}

Datum
reservoir_sample_transfn(PG_FUNCTION_ARGS)
{
	Reservoir *reservoir = reservoir_if_unchanged(fcinfo, N_ARGUMENT);

	if (unlikely(reservoir == NULL) ||
		unlikely(reservoir->seen >= reservoir->next_kept) ||
		unlikely(reservoir->takes_arrays))
		PG_RETURN_POINTER(consider_row(fcinfo));
	reservoir->seen++;
	PG_RETURN_POINTER(reservoir);
}
