/*
 * column_uses.h
 *	  Which columns of a table a query uses, and where it lists them.
 */
#ifndef TABLESAMPLE_RECOGNIZE_COLUMN_USES_H
#define TABLESAMPLE_RECOGNIZE_COLUMN_USES_H

#include "access/sysattr.h"
#include "nodes/parsenodes.h"

/* Attribute numbers, in sets and arrays, are offset to be positive. */
#define ATTRIBUTE_KEY(number) ((number) + -FirstLowInvalidHeapAttributeNumber)

extern Bitmapset *used_columns(Query *query, Index rti);

/* Is the whole row or a system column among them? */
extern bool has_special_columns(const Bitmapset *used);

/* The list in which a JOIN names the table's columns; NULL without a JOIN. */
extern List **columns_in_join(Query *query, Node *from, Index rti);

#endif
