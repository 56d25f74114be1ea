/*
 * ends.h
 *	  Where the entries that match an index condition begin and end.
 */
#ifndef FRAMES_BTREE_ENDS_H
#define FRAMES_BTREE_ENDS_H

#include "access/skey.h"
#include "nodes/pg_list.h"
#include "storage/bufpage.h"
#include "utils/relcache.h"

/* Lists of BTScanInsert, with every match between them */
typedef struct Ends
{
	List *lower;
	List *upper;
	bool tight; /* does every entry between them match? */
} Ends;

/* From the keys of a scan, whose arguments must outlast the result. */
extern Ends ends_of_condition(Relation index, ScanKey keys, int nkeys);

/* The downlinks of an internal page that may lead to a match. */
extern void downlinks_between(Relation index, const Ends *ends, Page page,
							  OffsetNumber *first, OffsetNumber *last);

#endif
