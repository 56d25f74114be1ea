/*
 * sample_size.h
 *	  The argument of a TABLESAMPLE clause: a number of rows, or a percentage.
 */
#ifndef TABLESAMPLE_SAMPLE_SIZE_H
#define TABLESAMPLE_SAMPLE_SIZE_H

#include "utils/numeric.h"

typedef struct SampleSize
{
	uint64 n;
	Numeric percent; /* if not NULL, it stands instead of n */
} SampleSize;

/* These raise an error for an argument that is out of range. */
extern SampleSize size_in_rows(Datum bigint);
extern SampleSize size_in_percent(Datum numeric);

extern bool same_size(SampleSize a, SampleSize b);

/* Replaces *kept by a copy, in the given context, of size. */
extern void keep_size(SampleSize *kept, SampleSize size, MemoryContext context);

/* That percentage, a Numeric, of so many rows: the nearest, with halves up. */
extern uint64 percent_of_rows(uint64 rows, void *percent);

#endif
