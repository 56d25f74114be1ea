/*
 * interloper.c
 *	  For tests: calls the SQL function interlope() between the steps of a
 *	  descent, which announce themselves at DEBUG2.
 */
#include "postgres.h"

#include "executor/spi.h"
#include "fmgr.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);

static void
interlope(ErrorData *report)
{
	if (report->elevel >= LOG)
		return;
	report->output_to_server = false;
	if (!strstr(report->message, "sampling level "))
		return;

	SPI_connect();
	SPI_execute("SELECT interlope()", false, 0);
	SPI_finish();
}

void
_PG_init(void)
{
	emit_log_hook = interlope;
}
