/*
 * constants.h
 *	  Every number by which a frame is chosen or an attempt given up.
 */
#ifndef COSTS_CONSTANTS_H
#define COSTS_CONSTANTS_H

#define DESCENT_TIME 6.0
#define ENTRY_TIME 0.06
#define ROW_TIME 0.002
#define VISIBILITY_TIME 0.02
#define MISS_TIME 4.0
#define SURVEY_TIME 64
#define NEGLIGIBLE 32
#define KEY_RANGE_MIN_BLOCKS 16
#define DEFAULT_ENTRIES_PER_PAGE 250
#define DESCENT_PAGES 3
#define SMALL_INDEX_DIVISOR 8
#define VERSION_LOOKS 16
#define VERSIONS_UNCHECKED 1024
#define MAX_MARKUP 8
#define MAX_PROBES_PER_BLOCK 0.5
#define MIN_ORDINARY_PAGES 32
#define MAX_STARTUP_FRACTION (1.0 / 16)
#define SHORT_LOOKUP_PAGES 2000
#define LONG_SHOT 4
#define ROW_PAGES 4
#define LIST_PREFERENCE 4
#define GLANCE_ENTRIES 500
#define MAX_ENTRIES_PER_MATCH 16
#define ENTRIES_PER_PAGE 400
#define PASS_FRACTION (1.0 / 12)
#define SURPRISE 4
#define MAX_CHANGES 4
#define LOOKUP_PAGES 4
#define UNKNOWN_ROWS 10
#define BATCH_GROWTH 8
#define FEW_PAGES 30
#define SMALL_PLAN_FRACTION (1.0 / 6)
#define LARGE_PLAN_FRACTION (1.0 / 24)
#define LARGE_PLAN_PAGES 256
#define PILOT_DIVISOR 32
#define MAX_GROWTH 8
#define PILOT_SLOTS 64
#define CENSUS_FRACTION 0.5
#define SPARE_FRACTION 0.25
#define DEFAULT_SAMPLE_SIZE 1000
#define DEFAULT_PERCENT 10
#define PAGE_MODE_DENSITY 4
#define HITS_HIGH ((Margin){2, 1})
#define HITS_HIGHEST ((Margin){2, 4})
#define HITS_LOW ((Margin){-2, 0})
#define MATCHES_HIGH ((Margin){2, 3})
#define MATCHES_LIKELY ((Margin){0, 1})
#define MATCHES_LOW ((Margin){-0.5, 0})

#endif
