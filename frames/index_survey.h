/*
 * index_survey.h
 *	  Which of a table's indexes can stand for all the rows of a snapshot.
 */
#ifndef FRAMES_INDEX_SURVEY_H
#define FRAMES_INDEX_SURVEY_H

#include "utils/relcache.h"
#include "utils/snapshot.h"

/* The indexes are locked until the transaction ends; either may be invalid. */
typedef struct IndexSurvey
{
	Oid integer_key;

	Oid smallest;
	double pages;
	double entries; /* a guess */
} IndexSurvey;

extern IndexSurvey survey_indexes(Relation table, Snapshot snapshot);

/* Does no key of this unique index belong to two rows of the snapshot? */
extern bool is_unique_for_snapshot(Relation table, Relation index,
								   Snapshot snapshot);

#endif
