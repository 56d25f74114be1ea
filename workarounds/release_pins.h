/*
 * release_pins.h
 *	  Has a plan that was left half way let go of its pages.
 */
#ifndef WORKAROUNDS_RELEASE_PINS_H
#define WORKAROUNDS_RELEASE_PINS_H

#include "nodes/execnodes.h"

/* The plan must be rescanned before it is run again. */
extern void release_pins(PlanState *plan);

#endif
