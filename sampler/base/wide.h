/*
 * wide.h
 *	  Exact products of 64-bit integers.
 */
#ifndef SAMPLER_WIDE_H
#define SAMPLER_WIDE_H

#include <stdint.h>

typedef struct Wide
{
	uint64_t high;
	uint64_t low;
} Wide;

/* Long multiplication, for compilers without a 128-bit type. */
static inline Wide
wide_multiply_by_halves(uint64_t a, uint64_t b)
{
	uint64_t lowest = (a & UINT32_MAX) * (b & UINT32_MAX);
	uint64_t first = (a >> 32) * (b & UINT32_MAX) + (lowest >> 32);
	uint64_t second = (a & UINT32_MAX) * (b >> 32) + (first & UINT32_MAX);

	return (Wide){(a >> 32) * (b >> 32) + (first >> 32) + (second >> 32),
				  a * b};
}

static inline Wide
wide_multiply(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
	__uint128_t product = (__uint128_t) a * b;

	return (Wide){(uint64_t) (product >> 64), (uint64_t) product};
#else
	return wide_multiply_by_halves(a, b);
#endif
}

/* a - b, rounded only after the subtraction. */
static inline double
wide_difference(Wide a, Wide b)
{
	int negative = a.high < b.high || (a.high == b.high && a.low < b.low);
	Wide larger = negative ? b : a;
	Wide smaller = negative ? a : b;
	uint64_t high = larger.high - smaller.high - (larger.low < smaller.low);
	double size = (double) high * 0x1p64 + (double) (larger.low - smaller.low);

	return negative ? -size : size;
}

#endif
