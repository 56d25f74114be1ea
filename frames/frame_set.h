/*
 * frame_set.h
 *	  A frame for each table of a tree, laid end to end.
 */
#ifndef FRAMES_FRAME_SET_H
#define FRAMES_FRAME_SET_H

#include "frames/frame.h"
#include "frames/index_survey.h"

/* What is known of one table's frames.  Each is measured once at most. */
typedef struct TableFrames
{
	double rows; /* by the statistics */
	Frame *heap;
	Frame *btree;
	Frame *key_range;
	Frame *entries; /* the heap, if they could not be listed */

	/* From the caller, for the rows that its filter may pass */
	Frame *given;	/* to be used whatever the others cost */
	Frame *offered; /* a part of a B-tree, to be used if it is cheapest */

	bool surveyed;
	IndexSurvey indexes;
	bool may_list; /* all the entries */
	Relation btree_index;
	bool btree_measured;
	bool key_range_measured;

	/* What has been paid for since the last restart. */
	bool survey_charged;
	bool entries_charged;

	Frame *choice; /* NULL for the entries, which may be yet to list */
	Frame *current;
	uint64 end_slot;
} TableFrames;

typedef struct FrameSet
{
	SlotSpace *space;
	MemoryContext context;
	Size memory_per_table;
	FrameKind forced;
	bool allows_btrees; /* whose numbering does not last */
	double together;	/* the most slots in one sweep or batch */
	double rows;
	uint64 nslots; /* of the current frames */
	TableFrames tables[FLEXIBLE_ARRAY_MEMBER];
} FrameSet;

/* Starts with the heap frames. */
extern FrameSet *frame_set_create(SlotSpace *space);
extern void frame_set_close(FrameSet *set);

/* Closes the B-tree frames; a later choice may open them again. */
extern void frame_set_close_btrees(FrameSet *set);

extern bool frame_set_may_use(const FrameSet *set, FrameKind kind);

/* Is one of the current frames of this kind? */
extern bool frame_set_uses(const FrameSet *set, FrameKind kind);

/* Forgets what was paid, so that equal draws make equal choices. */
extern void frame_set_restart(FrameSet *set);

/* The longest list of entries that one of its tables may have. */
extern double frame_set_most_entries(const FrameSet *set);

extern void frame_set_choose_heaps(FrameSet *set);

/* Makes the chosen frames current, and says whether that changed any. */
extern bool frame_set_adopt(FrameSet *set);

/* As Frame's probe, over the current frames. */
extern void frame_set_probe(FrameSet *set, const uint64 *slots, int count,
							bool sweep_goes_on, uint64 *rows,
							HeapTuple *copies);

#endif
