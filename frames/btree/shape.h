/*
 * shape.h
 *	  The slots of a B-tree, or of its part between two ends.
 */
#ifndef FRAMES_BTREE_SHAPE_H
#define FRAMES_BTREE_SHAPE_H

#include "frames/btree/ends.h"
#include "frames/btree/subtrees.h"
#include "frames/slot_space.h"

/* The slots of a taller tree could not be numbered. */
#define MAX_LEVELS 8

typedef struct Shape
{
	Relation index;
	Snapshot snapshot;
	Ends ends;

	/* Subtrees of one level, which together hold every visible entry. */
	Subtree *top;
	int ntop;
	uint32 top_level;

	bool slot_per_tuple;	  /* or else, for each address in a tuple */
	uint64 slots[MAX_LEVELS]; /* of a subtree on each level */
	double fanout;			  /* a guess, for the levels that were not read */
} Shape;

/* The slots that a leaf would probably have, without a look into the index */
extern int guess_leaf_slots(Relation table, Relation index, Snapshot snapshot);

/*
 * Reads the top of the tree.  Returns false if its format is too old, or if it
 * has too many slots to number.
 */
extern bool measure_shape(Shape *shape, const SlotSpace *space, Relation table,
						  Relation index, const Ends *ends);

#endif
