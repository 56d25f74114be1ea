/*
 * redraw_warning.c
 *	  What a statement is told if one call cannot be kept one sample.
 *
 * It is no error, since release 1.0 ran such statements.
 */
#include "postgres.h"

#include "one_call/redraw_warning.h"

void
warn_of_redraw(const char *reason)
{
	ereport(
		WARNING,
		errmsg("one call may draw more than one sample in this statement"),
		errdetail_internal("%s", reason),
		errhint(
			"Add vitter_tsm to session_preload_libraries if it is not preloaded, or put the sample in a WITH query that is MATERIALIZED."));
}
