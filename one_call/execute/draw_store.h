/*
 * draw_store.h
 *	  The draws that one execution of a statement has made, by name.
 */
#ifndef ONE_CALL_EXECUTE_DRAW_STORE_H
#define ONE_CALL_EXECUTE_DRAW_STORE_H

#include "lib/stringinfo.h"

typedef struct DrawStore DrawStore;

/* In the current memory context */
extern DrawStore *draw_store_create(void);
extern void draw_store_close(DrawStore *store);

/* Has it used up work_mem, and gone on in a temporary file? */
extern bool draw_store_has_spilled(const DrawStore *store);

/* A draw is any varlena.  The first returns a copy, or NULL. */
extern void *draw_store_get(DrawStore *store, const StringInfoData *name);
extern void draw_store_put(DrawStore *store, const StringInfoData *name,
						   const void *draw);

/* A word, zero at first, for a name that has no draw */
extern uint64 *draw_store_note(DrawStore *store, const StringInfoData *name);

/* A name is a string of values, compared byte for byte. */
extern void add_to_name(StringInfo name, Oid type, Datum value, bool isnull);

#endif
