/*
 * btree_leaves.h
 *	  The keys of a B-tree on one integer column, and where they lie.
 */
#ifndef FRAMES_BTREE_LEAVES_H
#define FRAMES_BTREE_LEAVES_H

#include "access/itup.h"
#include "utils/relcache.h"

/* Returns false if the entry's key is null. */
extern bool read_key(Relation index, IndexTuple entry, int64 *key);
extern Datum key_datum(Relation index, int64 key);

/*
 * Lists the leaf pages that ascending keys lie on, and how many on each, for
 * read-ahead only: keys may move at once.  It may stop short of the last key.
 * Returns the number of leaves.
 */
extern int guess_leaves(Relation index, const int64 *keys, int count,
						BlockNumber *leaves, int *keys_on_leaf);

/* The pages that lookups take beyond those of one version for each key. */
typedef struct VersionPages
{
	double all_keys;
	double worst_key;
} VersionPages;

/* Looks at nlooks pages, evenly spaced. */
extern VersionPages estimate_version_pages(Relation index, int nlooks);

#endif
