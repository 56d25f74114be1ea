/*
 * seed_setting.h
 *	  Learns when the "seed" setting is set.
 */
#ifndef WORKAROUNDS_SEED_SETTING_H
#define WORKAROUNDS_SEED_SETTING_H

/* Calls back each time, and at once if it has been set already. */
extern void watch_seed_setting(void (*on_seed)(void));

#endif
