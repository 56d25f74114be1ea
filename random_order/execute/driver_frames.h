/*
 * driver_frames.h
 *	  The frames of one attempt, and what they reveal of the ordinary plan.
 */
#ifndef RANDOM_ORDER_EXECUTE_DRIVER_FRAMES_H
#define RANDOM_ORDER_EXECUTE_DRIVER_FRAMES_H

#include "frames/frame_set.h"
#include "random_order/execute/budget.h"
#include "random_order/execute/rows_node.h"

typedef struct DriverTable
{
	RowsNode *source;
	double entries;		   /* the planner's guess, until they are listed */
	double heap_pages;	   /* that they lie on, once listed */
	double ordinary_pages; /* as far as is known */
	bool entries_measured; /* roughly, between their ends in a B-tree */
	bool list_put_off;	   /* it would pay, but for the B-tree frame */
	bool listed_in_vain;   /* even the whole list was too long */
} DriverTable;

typedef struct DriverFrames
{
	FrameSet *frames;
	const DriverNotes *notes;
	DriverTable *tables;
	double fraction; /* that the frames were chosen for */
	int changes;
	bool refunded; /* for probes that came before a list that was put off */
} DriverFrames;

/* Both set the prices in progress, and charge it for passes over indexes. */
extern void choose_first_frames(DriverFrames *choice, List *sources,
								Snapshot snapshot, const DriverNotes *notes,
								Progress *progress);

/* Returns whether the frames have changed. */
extern bool reconsider_frames(DriverFrames *choice, Progress *progress);

/* The most pages that probing all slots in one batch would read. */
extern double pages_of_all_slots(const DriverFrames *choice);

#endif
