/*
 * reservoir.h
 *	  The transition state of every reservoir aggregate.
 */
#ifndef FUNCTIONS_RESERVOIR_H
#define FUNCTIONS_RESERVOIR_H

#include "fmgr.h"

#include "functions/kept_values.h"
#include "functions/streams.h"
#include "sampler/algorithm_z.h"
#include "sampler/variates/rng.h"
#include "sampler/weighted_reservoir.h"

typedef struct Reservoir
{
	/* What a skipped row touches comes first, to share a cache line. */
	int64 n;
	int64 seed;
	uint64 seen;	  /* rows that the kept values stand for */
	uint64 next_kept; /* reservoir_sample skips the rows before this one */
	bool has_seed;
	bool takes_arrays; /* each row's value is an array, to be stacked */

	ReservoirKind kind;
	Rng rng;
	KeptValues kept;
	union
	{
		AlgorithmZ z;
		WeightedReservoir weighted;
	};
} Reservoir;

/* Checks a sample size argument. */
extern int64 get_sample_size(NullableDatum n);

/*
 * A transition function's arguments are the state, the value, and from
 * n_argument on the sample size and perhaps a seed.  These return the state.
 * The first starts it if need be, and raises an error if the size or the seed
 * has changed.  The second is for skipping a row without a call, and returns
 * NULL in those cases.
 */
extern Reservoir *reservoir_for_row(FunctionCallInfo fcinfo, ReservoirKind kind,
									int n_argument);

static inline Reservoir *
reservoir_if_unchanged(FunctionCallInfo fcinfo, int n_argument)
{
	const NullableDatum *n = &fcinfo->args[n_argument];
	const NullableDatum *seed = n + 1;
	Reservoir *reservoir = (Reservoir *) PG_GETARG_POINTER(0);

	if (unlikely(PG_ARGISNULL(0)) || unlikely(n->isnull) ||
		unlikely(DatumGetInt64(n->value) != reservoir->n))
		return NULL;
	if (likely(PG_NARGS() == n_argument + 1))
		return reservoir;
	if (unlikely(seed->isnull))
		return reservoir->has_seed ? NULL : reservoir;
	if (unlikely(!reservoir->has_seed) ||
		unlikely(DatumGetInt64(seed->value) != reservoir->seed))
		return NULL;
	return reservoir;
}

/* The row's value, fetched now if its TOAST pointer might not last */
extern KeptValue reservoir_value_of_row(const Reservoir *reservoir,
										FunctionCallInfo fcinfo,
										uint64 position);

/*
 * The state that a combine function adds its second argument to: its first
 * argument, or else an empty reservoir.  NULL if both arguments are.
 */
extern Reservoir *reservoir_for_combine(FunctionCallInfo fcinfo);

/* Counts in a part's rows, and returns the position of the first. */
extern uint64 reservoir_add_population(Reservoir *reservoir, uint64 population);

#endif
