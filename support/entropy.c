/*
 * entropy.c
 *	  Generators for callers that give no seed.
 *
 * An aggregate may start millions of groups, so each process asks the system
 * for entropy once and splits its generators off from that.
 */
#include "postgres.h"

#include "access/parallel.h"
#include "miscadmin.h"

#include "support/entropy.h"

static Rng source;
static int fixed_seed = 0;
static int seeded_in_process = 0;

void
restart_entropy(int seed)
{
	fixed_seed = seed;
	seeded_in_process = 0;
}

void
rng_seed_unpredictably(Rng *rng)
{
	/* By process id, so that a forked child never repeats its parent. */
	if (seeded_in_process != MyProcPid)
	{
		uint64 entropy[2] = {fixed_seed, 0};

		/* Workers that shared the fixed seed would draw alike. */
		if ((fixed_seed == 0 || IsParallelWorker()) &&
			!pg_strong_random(entropy, sizeof(entropy)))
			ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
					errmsg("could not generate a random seed"));
		rng_seed(&source, entropy[0], entropy[1]);
		seeded_in_process = MyProcPid;
	}
	rng_split(&source, rng);
}
