/*
 * index_survey.h
 *	  Which of a table's indexes can stand for all the rows of a snapshot.
 */
#ifndef FRAMES_INDEX_SURVEY_H
#define FRAMES_INDEX_SURVEY_H

#include "utils/relcache.h"
#include "utils/snapshot.h"

/* Any index may be invalid.  No lock is kept on them. */
typedef struct IndexSurvey
{
	Oid integer_key;

	Oid densest; /* whose leaves have the fewest slots */
	double leaf_slots;

	Oid smallest;
	double pages;
	double entries; /* a guess */
} IndexSurvey;

extern IndexSurvey survey_indexes(Relation table, Snapshot snapshot);

/* By the statistics, if there are any */
extern double guess_entries_per_page(Relation index);

/* Locks and opens an index, unless it is gone or that would mean waiting. */
extern Relation open_index_if_free(Oid index_oid);

/* The same for one from a survey; NULL also if it no longer holds every row. */
extern Relation open_surveyed_index(Oid index_oid, Snapshot snapshot);

/* Was it built before the snapshot, and so has all the rows of that? */
extern bool is_older_than_snapshot(Relation index, Snapshot snapshot);

/* Does no key of this unique index belong to two rows of the snapshot? */
extern bool is_unique_for_snapshot(Relation table, Relation index,
								   Snapshot snapshot);

#endif
