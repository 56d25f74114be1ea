/*
 * one_pass.h
 *	  TABLESAMPLE VITTER for rows that have no address on this server.
 */
#ifndef TABLESAMPLE_ONE_PASS_H
#define TABLESAMPLE_ONE_PASS_H

#include "nodes/parsenodes.h"

/*
 * Makes the rti-th range entry refer to a WITH query, which the caller must add
 * to the query that is depth levels further out.
 */
extern CommonTableExpr *replace_by_one_pass(Query *query, Index rti, int depth,
											char *name);

#endif
