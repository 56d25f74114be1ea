/*
 * seeding.h
 *	  Whether this connection has seeded random().
 */
#ifndef RANDOM_ORDER_SEEDING_H
#define RANDOM_ORDER_SEEDING_H

extern void watch_for_seeding(void);

/* Must the rows come in the very order that PostgreSQL gives for the seed? */
extern bool must_follow_seed(void);

#endif
