/*
 * subtrees.h
 *	  The part of a B-tree that lies under one downlink, as it was when the
 *	  downlink was read.
 */
#ifndef FRAMES_BTREE_SUBTREES_H
#define FRAMES_BTREE_SUBTREES_H

#include "frames/btree/pages.h"

/* A range of keys.  Its visible rows are under the block, or to its right. */
typedef struct Subtree
{
	BlockNumber block;
	uint32 level;	  /* 0 for a leaf */
	IndexTuple bound; /* the separator after it; NULL if it is the last */
} Subtree;

/* Returns false if the index has never had an entry. */
extern bool find_root(Relation index, Subtree *root);

/* Checks the locked top page.  Does it still cover just the subtree's keys? */
extern bool subtree_is_intact(Relation index, Snapshot snapshot,
							  const Subtree *subtree, Buffer buffer);

/* Passes a copy of each page that its top page has become, left to right. */
extern void walk_subtree(Relation index, Snapshot snapshot,
						 const Subtree *subtree,
						 void (*callback)(Page page, void *arg), void *arg);

/* The subtree under a downlink of an internal page, with a copy of its bound */
extern Subtree child_at(Relation index, Page page, OffsetNumber offset);

#endif
