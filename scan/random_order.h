/*
 * random_order.h
 *	  A plan for ORDER BY random() LIMIT n that does not read the table.
 */
#ifndef SCAN_RANDOM_ORDER_H
#define SCAN_RANDOM_ORDER_H

extern void install_random_order(void);

#endif
