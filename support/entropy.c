/*
 * entropy.c
 *	  Generators for callers that give no seed.
 *
 * An aggregate may start millions of groups, so each process asks the system
 * for entropy once and splits its generators off from that.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "support/entropy.h"

void
rng_seed_unpredictably(Rng *rng)
{
	static Rng source;
	static int seeded_in_process = 0;

	/* By process id, so that a forked child never repeats its parent. */
	if (seeded_in_process != MyProcPid)
	{
		uint64 entropy[2];

		if (!pg_strong_random(entropy, sizeof(entropy)))
			ereport(ERROR, errcode(ERRCODE_INTERNAL_ERROR),
					errmsg("could not generate a random seed"));
		rng_seed(&source, entropy[0], entropy[1]);
		seeded_in_process = MyProcPid;
	}
	rng_split(&source, rng);
}
