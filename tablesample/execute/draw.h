/*
 * draw.h
 *	  One sample of a slot space, which each heap's scan reads its quota of.
 */
#ifndef TABLESAMPLE_EXECUTE_DRAW_H
#define TABLESAMPLE_EXECUTE_DRAW_H

#include "frames/slot_list.h"
#include "frames/slot_space.h"
#include "sampler/algorithm_d.h"

/* What one heap contributes: n of its candidates, picked by this seed. */
typedef struct Quota
{
	uint64 first_span;
	uint64 candidates;
	uint64 n;
	uint64 seed;
	bool by_rank; /* see count_rows() */
} Quota;

typedef struct Draw
{
	uint64 n;
	uint64 seed;
	bool kept;			  /* by the space, until draws_end() */
	bool counted;		  /* are all the visible rows candidates? */
	SlotList *candidates; /* a uniform sample, of n rows or more if possible */
	Quota quotas[FLEXIBLE_ARRAY_MEMBER];
} Draw;

/* A position in a quota; it holds in any draw of the same n and seed. */
typedef struct QuotaCursor
{
	AlgorithmD picker;
	Rng rng;
	uint64 remaining;
	uint64 next_span;
	uint64 next_slot; /* what is left of the current span */
	uint64 end_slot;
} QuotaCursor;

extern Draw *draw_create(SlotSpace *space, uint64 n, uint64 seed);

/* Counts the rows, and asks size_of for n. */
extern Draw *draw_create_counted(SlotSpace *space,
								 uint64 (*size_of)(uint64 rows, void *arg),
								 void *arg, uint64 seed);
extern void draw_free(Draw *draw);

/*
 * Closes the temporary files that the draws of a space use.  Call it when
 * the last scan leaves; space may be NULL.
 */
extern void draws_end(SlotSpace *space);

extern void quota_cursor_init(QuotaCursor *cursor, const Quota *quota);

/* The next slot of the sample, in ascending order.  Needs remaining > 0. */
extern uint64 quota_cursor_next(QuotaCursor *cursor, const Draw *draw);

#endif
