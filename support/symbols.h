/*
 * symbols.h
 *	  Knowing the extension's functions by their C symbols.
 */
#ifndef SUPPORT_SYMBOLS_H
#define SUPPORT_SYMBOLS_H

#include "access/htup.h"

/* Its row of pg_proc, for the caller to release. */
extern HeapTuple look_up_function(Oid function);

/* Empty unless the function is written in C. */
extern const char *symbol_of(Oid function);

#endif
