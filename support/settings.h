/*
 * settings.h
 *	  The extension's configuration parameters.
 */
#ifndef SUPPORT_SETTINGS_H
#define SUPPORT_SETTINGS_H

typedef enum RandomOrderMode
{
	RANDOM_ORDER_OFF,
	RANDOM_ORDER_ON, /* until the connection seeds random() */
	RANDOM_ORDER_ALWAYS
} RandomOrderMode;

typedef enum FrameKind
{
	FRAME_BY_COST,
	FRAME_HEAP,
	FRAME_KEY_RANGE,
	FRAME_INDEX_ENTRIES,
	FRAME_BTREE
} FrameKind;

extern int random_order_mode; /* a RandomOrderMode */

/* For tests */
extern int debug_frame;			 /* a FrameKind */
extern int debug_ordinary_pages; /* or 0 */

extern void define_settings(void);

#endif
