/*
 * heaps.h
 *	  Whether the catalog says that a table keeps its rows in heap pages.
 *
 * Neither test holds for a table without storage: a partitioned or foreign one.
 */
#ifndef SUPPORT_HEAPS_H
#define SUPPORT_HEAPS_H

#include "catalog/pg_am_d.h"
#include "catalog/pg_class.h"

static inline bool
is_local_heap(Form_pg_class table)
{
	return RELKIND_HAS_STORAGE(table->relkind) &&
		   table->relam == HEAP_TABLE_AM_OID;
}

static inline bool
has_other_access_method(Form_pg_class table)
{
	return RELKIND_HAS_STORAGE(table->relkind) && !is_local_heap(table);
}

#endif
