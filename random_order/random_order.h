/*
 * random_order.h
 *	  A plan for ORDER BY random() LIMIT n that does not read the table.
 */
#ifndef RANDOM_ORDER_RANDOM_ORDER_H
#define RANDOM_ORDER_RANDOM_ORDER_H

extern void install_random_order(void);

#endif
