/*
 * integer_keys.h
 *	  Index columns of type smallint, integer or bigint.
 */
#ifndef SUPPORT_INTEGER_KEYS_H
#define SUPPORT_INTEGER_KEYS_H

#include "catalog/pg_opfamily_d.h"
#include "catalog/pg_type_d.h"

/* An extension may have added types of its own to the family. */
static inline bool
is_integer_class(Oid family, Oid type)
{
	return family == INTEGER_BTREE_FAM_OID &&
		   (type == INT2OID || type == INT4OID || type == INT8OID);
}

static inline int64
integer_from_datum(Datum value, Oid type)
{
	if (type == INT2OID)
		return DatumGetInt16(value);
	return type == INT4OID ? DatumGetInt32(value) : DatumGetInt64(value);
}

#endif
