/*
 * citus_functions.h
 *	  Making subqueries of the functions that draw, which Citus can run first.
 */
#ifndef ONE_CALL_CITUS_CITUS_FUNCTIONS_H
#define ONE_CALL_CITUS_CITUS_FUNCTIONS_H

#include "nodes/parsenodes.h"

/* Turns INSERT ... VALUES into INSERT ... SELECT, if the values are a set. */
extern void select_inserted_values(Query *write);

/* For those in this query level's FROM */
extern void enclose_functions(Query *query);

#endif
