/*
 * volatility.h
 *	  Whether a planned expression may give different answers for one input.
 */
#ifndef SUPPORT_VOLATILITY_H
#define SUPPORT_VOLATILITY_H

#include "nodes/pathnodes.h"

/* Like contain_volatile_functions(), but it looks into subplans as well. */
extern bool is_volatile(Node *expression, PlannerInfo *root);

#endif
