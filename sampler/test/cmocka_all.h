/*
 * cmocka_all.h
 *	  cmocka, after the headers that it expects to come first.
 */
#ifndef SAMPLER_TEST_CMOCKA_ALL_H
#define SAMPLER_TEST_CMOCKA_ALL_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define lengthof(array) (sizeof(array) / sizeof((array)[0]))

#endif
