/*
 * one_pass.h
 *	  TABLESAMPLE VITTER for rows that have no address on this server.
 */
#ifndef TABLESAMPLE_ONE_PASS_H
#define TABLESAMPLE_ONE_PASS_H

#include "nodes/params.h"
#include "nodes/parsenodes.h"

/*
 * Raises an error if one pass cannot do what the query asks of its rti-th
 * table.  The obstacle is why it would have to.  A distributed statement is one
 * that Citus will plan.
 */
extern void check_one_pass(Query *query, Index rti, ParamListInfo parameters,
						   bool distributed, const char *obstacle);

/*
 * Makes that range entry refer to a WITH query, which the caller must add to
 * the query that is depth levels further out.
 */
extern CommonTableExpr *replace_by_one_pass(Query *query, Index rti, int depth,
											char *name);

#endif
