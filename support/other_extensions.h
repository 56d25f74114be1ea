/*
 * other_extensions.h
 *	  Whether any other extension has a say in planning.
 */
#ifndef SUPPORT_OTHER_EXTENSIONS_H
#define SUPPORT_OTHER_EXTENSIONS_H

/* To be called before and after the library installs its hooks. */
extern void note_earlier_hooks(void);
extern void note_own_hooks(void);

/* May another extension have a say in how a table is scanned? */
extern bool others_make_paths(void);

/* Or in any other part of a plan? */
extern bool others_plan(void);

#endif
