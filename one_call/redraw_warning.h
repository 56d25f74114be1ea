/*
 * redraw_warning.h
 *	  What a statement is told if one call cannot be kept one sample.
 */
#ifndef ONE_CALL_REDRAW_WARNING_H
#define ONE_CALL_REDRAW_WARNING_H

extern void warn_of_redraw(const char *reason);

#endif
