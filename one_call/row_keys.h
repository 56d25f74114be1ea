/*
 * row_keys.h
 *	  The columns that tell apart the rows of an entry in FROM.
 */
#ifndef ONE_CALL_ROW_KEYS_H
#define ONE_CALL_ROW_KEYS_H

#include "nodes/parsenodes.h"

/* As Vars.  Where no key is to be had, only rows that differ are told apart. */
extern List *row_key(const Query *query, int rti);

/* Do the conditions equate that key with columns of the known entries? */
extern bool has_one_match(const Query *query, int rti, List *conditions,
						  const Bitmapset *known);

#endif
