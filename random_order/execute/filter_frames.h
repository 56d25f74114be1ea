/*
 * filter_frames.h
 *	  The frames that an index gives for the driver's filter.
 *
 * Both functions charge progress for what they read.
 */
#ifndef RANDOM_ORDER_EXECUTE_FILTER_FRAMES_H
#define RANDOM_ORDER_EXECUTE_FILTER_FRAMES_H

#include "random_order/execute/driver_frames.h"

/* Before the first probe */
extern void measure_filters(DriverFrames *choice, Progress *progress);

/* When probing goes badly: the matches may be fewer than was thought. */
extern void list_long_lists(DriverFrames *choice, Progress *progress);

#endif
