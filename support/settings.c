/*
 * settings.c
 *	  The extension's configuration parameters.
 */
#include "postgres.h"

#include <limits.h>

#include "utils/guc.h"

#include "support/entropy.h"
#include "support/settings.h"

int random_order_mode = RANDOM_ORDER_OFF;
int debug_frame = FRAME_BY_COST;
int debug_ordinary_pages = 0;
static int debug_seed = 0;

/* A Boolean setting takes any unique prefix, so all of those are listed. */
static const struct config_enum_entry random_order_modes[] = {
	{"off", RANDOM_ORDER_OFF, false},
	{"on", RANDOM_ORDER_ON, false},
	{"always", RANDOM_ORDER_ALWAYS, false},
	{"true", RANDOM_ORDER_ON, true},
	{"tru", RANDOM_ORDER_ON, true},
	{"tr", RANDOM_ORDER_ON, true},
	{"t", RANDOM_ORDER_ON, true},
	{"yes", RANDOM_ORDER_ON, true},
	{"ye", RANDOM_ORDER_ON, true},
	{"y", RANDOM_ORDER_ON, true},
	{"1", RANDOM_ORDER_ON, true},
	{"of", RANDOM_ORDER_OFF, true},
	{"false", RANDOM_ORDER_OFF, true},
	{"fals", RANDOM_ORDER_OFF, true},
	{"fal", RANDOM_ORDER_OFF, true},
	{"fa", RANDOM_ORDER_OFF, true},
	{"f", RANDOM_ORDER_OFF, true},
	{"no", RANDOM_ORDER_OFF, true},
	{"n", RANDOM_ORDER_OFF, true},
	{"0", RANDOM_ORDER_OFF, true},
	{NULL, 0, false}};

static const struct config_enum_entry frame_kinds[] = {
	{"by_cost", FRAME_BY_COST, false},
	{"heap", FRAME_HEAP, false},
	{"key_range", FRAME_KEY_RANGE, false},
	{"index_entries", FRAME_INDEX_ENTRIES, false},
	{"btree", FRAME_BTREE, false},
	{NULL, 0, false}};

static void
assign_debug_seed(int seed, void *extra)
{
	restart_entropy(seed);
}

void
define_settings(void)
{
	DefineCustomEnumVariable(
		"vitter_tsm.random_order",
		"Enables the planner's use of Random Order plans.",
		"Such a plan answers ORDER BY random() LIMIT n without reading the "
		"whole table. With \"on\", it stands aside once the connection has "
		"seeded random().",
		&random_order_mode, RANDOM_ORDER_OFF, random_order_modes, PGC_USERSET,
		GUC_EXPLAIN, NULL, NULL, NULL);

	DefineCustomEnumVariable(
		"vitter_tsm.debug_frame",
		"Uses this frame wherever it is valid, whatever it costs.", NULL,
		&debug_frame, FRAME_BY_COST, frame_kinds, PGC_USERSET,
		GUC_NOT_IN_SAMPLE | GUC_EXPLAIN, NULL, NULL, NULL);

	DefineCustomIntVariable(
		"vitter_tsm.debug_ordinary_pages",
		"Has Random Order and Stable Scan give up as if the ordinary plan read "
		"this many pages.",
		"Zero uses the estimate. Otherwise a Stable Scan is planned wherever it "
		"is valid.",
		&debug_ordinary_pages, 0, 0, INT_MAX, PGC_USERSET,
		GUC_NOT_IN_SAMPLE | GUC_EXPLAIN, NULL, NULL, NULL);

	/* Superusers only, or a caller could fix the draw of a definer function. */
	DefineCustomIntVariable(
		"vitter_tsm.debug_seed",
		"Makes the calls that give no seed repeat, from the time it is set.",
		"Zero takes entropy from the operating system.", &debug_seed, 0, 0,
		INT_MAX, PGC_SUSET, GUC_NOT_IN_SAMPLE, NULL, assign_debug_seed, NULL);

	MarkGUCPrefixReserved("vitter_tsm");
}
