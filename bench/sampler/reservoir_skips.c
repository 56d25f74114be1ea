/*
 * reservoir_skips.c
 *	  A module for reservoir_skips.sql, which times our Algorithm Z beside the
 *	  one in the server.  It is no part of the extension.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"
#include "portability/instr_time.h"
#include "utils/sampling.h"

#include "sampler/algorithm_z.h"

PG_MODULE_MAGIC;

PG_FUNCTION_INFO_V1(time_reservoir_skips);

static void
skip_as_server(int n, int64 N)
{
	ReservoirStateData state;
	double seen = n;

	reservoir_init_selection_state(&state, n);
	while (seen < (double) N)
		seen += reservoir_get_next_S(&state, seen, n) + 1;
}

static void
skip_as_extension(int n, int64 N, Rng *rng)
{
	AlgorithmZ state;

	algorithm_z_init(&state, n, n);
	while (state.seen < (uint64) N)
		algorithm_z_skip(&state, rng);
}

/* The seconds that the skips of one sample take, averaged over repeats. */
Datum
time_reservoir_skips(PG_FUNCTION_ARGS)
{
	bool ours = PG_GETARG_BOOL(0);
	int64 N = PG_GETARG_INT64(1);
	int n = PG_GETARG_INT32(2);
	int repeats = PG_GETARG_INT32(3);
	instr_time start;
	instr_time elapsed;
	Rng rng;

	if (n < 1 || repeats < 1)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("sample size and repeats must be positive"));

	rng_seed(&rng, 1, 0);
	INSTR_TIME_SET_CURRENT(start);
	for (int i = 0; i < repeats; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (ours)
			skip_as_extension(n, N, &rng);
		else
			skip_as_server(n, N);
	}
	INSTR_TIME_SET_CURRENT(elapsed);
	INSTR_TIME_SUBTRACT(elapsed, start);
	PG_RETURN_FLOAT8(INSTR_TIME_GET_DOUBLE(elapsed) / repeats);
}
