/*
 * compat.h
 *	  Every difference between the supported PostgreSQL majors.
 */
#ifndef SUPPORT_COMPAT_H
#define SUPPORT_COMPAT_H

#if PG_VERSION_NUM < 150000
#error "vitter_tsm needs PostgreSQL 15 or later"
#endif

/* Values and functions */

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* Planning and scanning */

#endif
