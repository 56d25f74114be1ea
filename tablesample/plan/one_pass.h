/*
 * one_pass.h
 *	  TABLESAMPLE VITTER for rows that have no address on this server.
 */
#ifndef TABLESAMPLE_PLAN_ONE_PASS_H
#define TABLESAMPLE_PLAN_ONE_PASS_H

#include "nodes/parsenodes.h"

/*
 * Makes the rti-th range entry refer to a WITH query, which the caller must add
 * to the query that is depth levels further out.
 */
extern CommonTableExpr *replace_by_one_pass(Query *query, Index rti, int depth,
											char *name);

/*
 * Makes only the WITH query, of these Vars and without the table's policies,
 * and a range entry by which the query could refer to it.
 */
extern CommonTableExpr *make_one_pass(Query *query, RangeTblEntry *sampled,
									  List *columns, char *name,
									  RangeTblEntry **reference);

/* A name that none of these WITH queries has, nor any given before */
extern char *name_one_pass(const List *with_queries, int *names_tried);

/* Makes the rti-th table a subquery of the columns in use, and returns that. */
extern Query *replace_by_subquery(Query *query, Index rti);

#endif
