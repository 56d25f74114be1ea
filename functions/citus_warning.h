/*
 * citus_warning.h
 *	  Warns of a Citus statement that has loaded the library too late.
 */
#ifndef FUNCTIONS_CITUS_WARNING_H
#define FUNCTIONS_CITUS_WARNING_H

extern void install_citus_warning(void);

/* A statement has come through the planner hook, and so will all later ones. */
extern void note_planned_in_time(void);

#endif
