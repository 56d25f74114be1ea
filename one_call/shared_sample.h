/*
 * shared_sample.h
 *	  The plan node over a query level that draws.
 */
#ifndef ONE_CALL_SHARED_SAMPLE_H
#define ONE_CALL_SHARED_SAMPLE_H

#include "nodes/extensible.h"

/*
 * Its custom_private has three lists of integers: these notes; the parameters
 * that a sublink refers to, and then those that tell its outer rows apart; and
 * the sortgrouprefs of a subquery in FROM.
 */
typedef enum SharedSampleNote
{
	NOTE_FLAGS,
	NOTE_SUBLINK,	/* the same number for all its copies; 0 in FROM */
	NOTE_REFERENCES /* how many of the parameters it refers to */
} SharedSampleNote;

#define SHARE_CORRELATED 0x01 /* refers to an outer row, as it was written */
#define SHARE_BY_ROW 0x02	  /* may be asked again for an earlier one */
#define SHARE_IN_DOUBT 0x04	  /* whose parameters may fit other rows too */
#define SHARE_FIRST_ROW 0x08  /* is an EXISTS */
#define SHARE_WITH_COPIES                                                      \
	0x10					   /* in FROM, has calls that stand elsewhere too  \
								*/
#define SHARE_LOADED_LATE 0x20 /* was not numbered */
#define SHARE_RECHECKED 0x40   /* may run again for a row that was updated */

extern const CustomScanMethods shared_sample_methods;

extern bool is_shared_sample(const PlanState *node);

/* Says that the statement runs, but that one call may give several samples. */
extern void warn_of_redraw(const char *reason, bool loaded_late);

#endif
