/*
 * shared_sample.h
 *	  The plan node over a query level that draws.
 */
#ifndef ONE_CALL_EXECUTE_SHARED_SAMPLE_H
#define ONE_CALL_EXECUTE_SHARED_SAMPLE_H

#include "nodes/extensible.h"

/* Its custom_private has these lists of integers. */
typedef enum SharedSampleNote
{
	NOTE_KIND,		 /* its flags, and a number that a sublink's copies share */
	NOTE_REFERENCES, /* the parameters that a sublink refers to */
	NOTE_KEYS,		 /* those that tell its outer rows apart */
	NOTE_GROUP_LABELS, /* in FROM, the sortgrouprefs that name a group */
	NOTE_WINDOW_LABELS /* and a superset of those that name a partition */
} SharedSampleNote;

#define SHARE_CORRELATED 0x01 /* refers to an outer row, as it was written */
#define SHARE_COPIED 0x02	/* it, or a call in it, is planned elsewhere too */
#define SHARE_BY_ROW 0x04	/* may be asked again for an earlier outer row */
#define SHARE_IN_DOUBT 0x08 /* the same, but two rows may look alike */

extern const CustomScanMethods shared_sample_methods;

extern bool is_shared_sample(const PlanState *node);

#endif
