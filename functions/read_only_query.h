/*
 * read_only_query.h
 *	  Running a query given as text, without letting it change anything.
 */
#ifndef FUNCTIONS_READ_ONLY_QUERY_H
#define FUNCTIONS_READ_ONLY_QUERY_H

#include "nodes/params.h"
#include "tcop/dest.h"

/*
 * Sends the rows to dest, using the current user's rights and a snapshot
 * such as any query of a volatile function gets.  dest is called within a
 * subtransaction, so whatever it needs to outlive that must already exist.
 */
extern void run_read_only_query(const char *query, ParamListInfo parameters,
								bool allow_parallel, DestReceiver *dest);

#endif
