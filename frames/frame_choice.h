/*
 * frame_choice.h
 *	  The cheapest frame for each table, for VITTER and Random Order alike.
 */
#ifndef FRAMES_FRAME_CHOICE_H
#define FRAMES_FRAME_CHOICE_H

#include "frames/frame_set.h"

/* What it would cost to look into a fraction of the slots. */
typedef struct FramePrice
{
	double time;
	double pages;
	double pass_pages; /* those of indexes that would first be read whole */
	bool uses_index;
} FramePrice;

/*
 * Chooses for looking into this fraction of the slots.  The choice takes effect
 * with frame_set_adopt().
 */
extern FramePrice frame_set_choose(FrameSet *set, double fraction,
								   bool allow_passes);

/* The mean pages of a look into one of the current slots. */
extern double frame_set_slot_pages(const FrameSet *set);

/* The pages that a look into this fraction of them would take. */
extern double frame_set_pages(const FrameSet *set, double fraction);

/* The time that counting all the rows would take. */
extern double frame_set_count_time(const FrameSet *set);

#endif
