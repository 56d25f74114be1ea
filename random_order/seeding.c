/*
 * seeding.c
 *	  Whether this connection has seeded random().
 *
 * Applications page through one shuffle with setseed() and OFFSET, and only
 * PostgreSQL's own order is the same for every page and plan.  The server does
 * not record that it was seeded, so both ways of doing it are watched.
 *
 * DISCARD ALL leaves the generator as it is, but begins the session of another
 * client, who has asked for no order.  RESET ALL may come in the midst of one
 * client's work, and by PostgreSQL's rule spares the seed.
 */
#include "postgres.h"

#include "utils/plancache.h"

#include "random_order/seeding.h"
#include "support/settings.h"

static bool seeded;
static QueryDesc *explained; /* being set up, but not to be run */

void
note_seeding(void)
{
	/* Cached plans were shaped around the cost of a Random Order. */
	if (!seeded && random_order_mode != RANDOM_ORDER_OFF)
		ResetPlanCache();
	seeded = true;
}

QueryDesc *
set_explained_query(QueryDesc *query)
{
	QueryDesc *outer = explained;

	explained = query;
	return outer;
}

/* Even EXPLAIN runs the functions that prune partitions, in other contexts. */
static bool
is_only_explained(void)
{
	return explained && explained->estate &&
		   CurrentMemoryContext == explained->estate->es_query_cxt;
}

void
note_call_of_setseed(void)
{
	if (!is_only_explained())
		note_seeding();
}

/* DISCARD ALL also drops the plans that were cached for a seeded connection. */
void
forget_seeding(void)
{
	seeded = false;
}

bool
is_seeded(void)
{
	return seeded;
}

bool
must_follow_seed(void)
{
	return seeded && random_order_mode != RANDOM_ORDER_ALWAYS;
}
