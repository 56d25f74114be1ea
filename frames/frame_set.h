/*
 * frame_set.h
 *	  A frame for each table of a tree, chosen by cost, and laid end to end.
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
	Frame *key_range;
	Frame *entries; /* the heap, if they could not be listed */
	Frame *given;	/* by the caller, to be used whatever the others cost */

	bool surveyed;
	IndexSurvey indexes;

	/* What has been paid for since the last restart. */
	bool survey_charged;
	bool entries_charged;

	FrameKind choice;
	Frame *current;
	uint64 end_slot;
} TableFrames;

/* What it would cost to look into a fraction of the slots. */
typedef struct FramePrice
{
	double time;
	double pages;
	double pass_pages; /* those of indexes that would first be read whole */
	bool uses_index;
} FramePrice;

typedef struct FrameSet
{
	SlotSpace *space;
	MemoryContext context;
	Size memory_per_table;
	FrameKind forced;
	double rows;
	uint64 nslots; /* of the current frames */
	TableFrames tables[FLEXIBLE_ARRAY_MEMBER];
} FrameSet;

/* Starts with the heap frames. */
extern FrameSet *frame_set_create(SlotSpace *space);
extern void frame_set_close(FrameSet *set);

/* Forgets what was paid, so that equal draws make equal choices. */
extern void frame_set_restart(FrameSet *set);

/* Chooses the cheapest frames for looking into this fraction of the slots. */
extern FramePrice frame_set_choose(FrameSet *set, double fraction,
								   bool allow_passes);
extern void frame_set_choose_heaps(FrameSet *set);

/* Makes the chosen frames current, and says whether that changed any. */
extern bool frame_set_adopt(FrameSet *set);

/* The mean cost of a look into one of the current slots. */
extern double frame_set_slot_pages(const FrameSet *set);
extern double frame_set_slot_time(const FrameSet *set);

/* The pages that a look into this fraction of them would take. */
extern double frame_set_pages(const FrameSet *set, double fraction);

/* The time that counting all the rows would take. */
extern double frame_set_count_time(const FrameSet *set);

/* As Frame's probe, over the current frames. */
extern void frame_set_probe(FrameSet *set, const uint64 *slots, int count,
							uint64 *rows, HeapTuple *copies);

#endif
