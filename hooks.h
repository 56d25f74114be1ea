/*
 * hooks.h
 *	  Every hook of the extension.
 */
#ifndef HOOKS_H
#define HOOKS_H

extern void install_hooks(void);

#endif
