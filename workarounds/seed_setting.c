/*
 * seed_setting.c
 *	  Learns when the "seed" setting is set.
 *
 * ProcessUtility_hook would see SET, but not set_config() or a function's SET
 * clause.  Nor can the setting be read afterwards: it shows no value, and its
 * source is restored after SET LOCAL while the generator stays seeded.  So this
 * chains onto the setting's check hook, as one would onto any other hook.
 */
#include "postgres.h"

#include "support/compat.h"
#include "workarounds/seed_setting.h"

static GucRealCheckHook previous_check;
static void (*callback)(void);

static bool
check_seed(double *value, void **extra, GucSource source)
{
	if (source == PGC_S_SESSION)
		callback();
	return previous_check(value, extra, source);
}

void
watch_seed_setting(void (*on_seed)(void))
{
	struct config_generic *setting = find_setting("seed");

	callback = on_seed;
	previous_check = real_setting(setting)->check_hook;
	real_setting(setting)->check_hook = check_seed;
	if (setting->source == PGC_S_SESSION)
		callback();
}
