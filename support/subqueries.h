/*
 * subqueries.h
 *	  Building a subquery as the parser would, for Citus turns it into text.
 */
#ifndef SUPPORT_SUBQUERIES_H
#define SUPPORT_SUBQUERIES_H

#include "nodes/parsenodes.h"

/* With no columns and no FROM */
extern Query *make_select(void);

/* Each of these returns the number of what it has added. */
extern Index add_to_from(Query *query, RangeTblEntry *rte);
extern AttrNumber add_column(Query *query, Expr *value, const char *name);

extern RangeTblEntry *make_subquery_entry(Query *subquery, const char *alias);

/* MATERIALIZED, and read in one place */
extern CommonTableExpr *make_with_query(Query *query, char *name);

extern Node *make_cast(Node *value, Oid type);
extern Node *make_coalesce(List *values);
extern Node *make_bigint(int64 value);
extern Node *make_random_call(void);

#endif
