/*
 * row_keys.h
 *	  The columns that tell apart the rows of an entry in FROM.
 */
#ifndef ONE_CALL_RECOGNIZE_ROW_KEYS_H
#define ONE_CALL_RECOGNIZE_ROW_KEYS_H

#include "nodes/parsenodes.h"

/* As Vars.  Returns false if two rows may still have the same values. */
extern bool row_key(const Query *query, int rti, List **key);

/* Do the conditions equate that key with columns of the known entries? */
extern bool has_one_match(const Query *query, int rti, List *conditions,
						  const Bitmapset *known);

#endif
