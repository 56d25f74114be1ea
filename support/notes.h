/*
 * notes.h
 *	  Passing a struct from the planner to a custom scan.
 */
#ifndef SUPPORT_NOTES_H
#define SUPPORT_NOTES_H

#include "catalog/pg_type_d.h"
#include "nodes/makefuncs.h"

#include "support/compat.h"

/* As a node, so that a plan can be copied and printed. */
static inline Const *
pack_notes(const void *notes, Size size)
{
	bytea *bytes = palloc(VARHDRSZ + size);

	SET_VARSIZE(bytes, VARHDRSZ + size);
	memcpy(VARDATA(bytes), notes, size);
	return makeConst(BYTEAOID, -1, InvalidOid, -1, PointerGetDatum(bytes),
					 false, false);
}

static inline void
unpack_notes(List *custom_private, void *notes, Size size)
{
	Const *packed = linitial_node(Const, custom_private);

	memcpy(notes, VARDATA(DatumGetPointer(packed->constvalue)), size);
}

#endif
