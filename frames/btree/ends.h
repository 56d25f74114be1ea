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
} Ends;

/* Do a scan's matches lie side by side?  Its arguments play no part. */
extern bool condition_has_ends(Relation index, ScanKey keys, int nkeys);

/* From such keys, whose arguments must outlast the result. */
extern Ends ends_of_condition(Relation index, ScanKey keys, int nkeys);

/* The downlinks of an internal page that may lead to a match. */
extern void downlinks_between(Relation index, const Ends *ends, Page page,
							  OffsetNumber *first, OffsetNumber *last);

#endif
