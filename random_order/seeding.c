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

#include "catalog/objectaccess.h"
#include "executor/executor.h"
#include "tcop/utility.h"
#include "utils/fmgroids.h"
#include "utils/guc_tables.h"
#include "utils/plancache.h"

#include "random_order/seeding.h"
#include "support/compat.h"
#include "support/settings.h"

static bool seeded;
static QueryDesc *explained; /* being set up, but not to be run */

static ExecutorStart_hook_type previous_start_hook;
static ProcessUtility_hook_type previous_utility_hook;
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

static void
watch_explain(QueryDesc *query, int eflags)
{
	QueryDesc *outer = explained;

	explained = (eflags & EXEC_FLAG_EXPLAIN_ONLY) ? query : NULL;
	PG_TRY();
	{
		if (previous_start_hook)
			previous_start_hook(query, eflags);
		else
			standard_ExecutorStart(query, eflags);
	}
	PG_FINALLY();
	{
		explained = outer;
	}
	PG_END_TRY();
}

/* Even EXPLAIN runs the functions that prune partitions, in other contexts. */
static bool
is_only_explained(void)
{
	return explained && explained->estate &&
		   CurrentMemoryContext == explained->estate->es_query_cxt;
}

/* No hook sees a built-in function run, but this one sees a call set up. */
static void
watch_calls(ObjectAccessType access, Oid catalog, Oid object, int part,
			void *arg)
{
	if (previous_access_hook)
		previous_access_hook(access, catalog, object, part, arg);
	if (access == OAT_FUNCTION_EXECUTE && object == F_SETSEED &&
		!is_only_explained())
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

/* The command also drops the plans that were cached for a seeded connection. */
static void
watch_discard(PlannedStmt *statement, const char *text, bool read_only_tree,
			  ProcessUtilityContext context, ParamListInfo parameters,
			  QueryEnvironment *environment, DestReceiver *destination,
			  QueryCompletion *completion)
{
	Node *command = statement->utilityStmt;
	bool discards_all = IsA(command, DiscardStmt) &&
						((DiscardStmt *) command)->target == DISCARD_ALL;

	(previous_utility_hook ? previous_utility_hook : standard_ProcessUtility)(
		statement, text, read_only_tree, context, parameters, environment,
		destination, completion);
	if (discards_all)
		seeded = false;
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
	previous_start_hook = ExecutorStart_hook;
	ExecutorStart_hook = watch_explain;
	previous_utility_hook = ProcessUtility_hook;
	ProcessUtility_hook = watch_discard;
}

bool
must_follow_seed(void)
{
	return seeded && random_order_mode != RANDOM_ORDER_ALWAYS;
}
