/*
 * columns.h
 *	  Passing a row's values to a virtual slot.
 */
#ifndef SUPPORT_COLUMNS_H
#define SUPPORT_COLUMNS_H

#include "executor/tuptable.h"

/* The first so many.  The caller then stores the virtual tuple. */
static inline void
copy_columns(TupleTableSlot *to, TupleTableSlot *from, int ncolumns)
{
	ExecClearTuple(to);
	slot_getsomeattrs(from, ncolumns);
	memcpy(to->tts_values, from->tts_values, ncolumns * sizeof(Datum));
	memcpy(to->tts_isnull, from->tts_isnull, ncolumns * sizeof(bool));
}

#endif
