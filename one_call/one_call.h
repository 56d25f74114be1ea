/*
 * one_call.h
 *	  The planner hooks that keep one call one sample.
 */
#ifndef ONE_CALL_ONE_CALL_H
#define ONE_CALL_ONE_CALL_H

extern void install_one_call(void);

#endif
