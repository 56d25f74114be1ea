/*
 * seeding.c
 *	  Whether this connection has seeded random().
 *
 * Applications page through one shuffle with setseed() and OFFSET, and only
 * PostgreSQL's own order is the same for every page and plan.  The server does
 * not record that it was seeded, so both ways of doing it are watched.
 */
#include "postgres.h"

#include "catalog/objectaccess.h"
#include "utils/fmgroids.h"
#include "utils/guc_tables.h"
#include "utils/plancache.h"

#include "random_order/seeding.h"
#include "support/compat.h"
#include "support/settings.h"

static bool seeded;
static object_access_hook_type previous_access_hook;
static GucRealCheckHook previous_check_hook;

static void
note_seeding(void)
{
	/* Cached plans were shaped around the cost of a Random Order. */
	if (!seeded && random_order_mode != RANDOM_ORDER_OFF)
		ResetPlanCache();
	seeded = true;
}

/* This runs when a call is prepared, and so before its query reads a row. */
static void
watch_calls(ObjectAccessType access, Oid catalog, Oid object, int part,
			void *arg)
{
	if (previous_access_hook)
		previous_access_hook(access, catalog, object, part, arg);
	if (access == OAT_FUNCTION_EXECUTE && object == F_SETSEED)
		note_seeding();
}

/* The setting's source would not do: the seed outlasts a SET LOCAL. */
static bool
watch_setting(double *value, void **extra, GucSource source)
{
	if (source == PGC_S_SESSION)
		note_seeding();
	return previous_check_hook(value, extra, source);
}

void
watch_for_seeding(void)
{
	struct config_generic *setting = find_setting("seed");

	seeded = setting->source == PGC_S_SESSION;
	previous_check_hook = real_setting(setting)->check_hook;
	real_setting(setting)->check_hook = watch_setting;

	previous_access_hook = object_access_hook;
	object_access_hook = watch_calls;
}

bool
must_follow_seed(void)
{
	return seeded && random_order_mode != RANDOM_ORDER_ALWAYS;
}
