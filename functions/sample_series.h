/*
 * sample_series.h
 *	  What sample_series shares with its estimate of rows.
 */
#ifndef FUNCTIONS_SAMPLE_SERIES_H
#define FUNCTIONS_SAMPLE_SERIES_H

enum
{
	ARG_START,
	ARG_STOP,
	ARG_N,
	ARG_SEED,
	ARG_METHOD,
	ARG_WITH_REPLACEMENT,
	ARG_COUNT,
};

extern uint64 rows_to_return(int64 start, int64 stop, int64 n,
							 bool with_replacement);

#endif
