/*
 * constants.h
 *	  The numbers by which a frame is chosen, or an attempt given up.
 *
 * None changes the distribution of a sample.  But a seed's rows depend on most
 * of them, with REPEATABLE or with Random Order set to "always", and releases
 * promise to keep those.  A seed uses no B-tree frame, and so none of its
 * constants.  Limits on memory and on I/O stand with their code, as does a rule
 * that merely halves one of these quantities.
 *
 * The figures beside a constant are from a case that shows its effect: the mean
 * buffers with this value, then with that one constant changed.  They are from
 * EXPLAIN on PostgreSQL 15, over the same 10 to 2,000 seeds.  "Items" are
 * 200,000 of bench/application, in 7,318 pages.
 */
#ifndef COSTS_CONSTANTS_H
#define COSTS_CONSTANTS_H

/* ----------------
 * Prices.  "bench/run costs" measures each under its name, and the results are
 * in docs/benchmarks-details.md.
 * ----------------
 */

/* In looks at a page in shared buffers */
#define DESCENT_TIME 6.0	 /* to look a key up in a B-tree */
#define ENTRY_TIME 0.06		 /* to pass over an index entry */
#define ROW_TIME 0.002		 /* to count a row */
#define VISIBILITY_TIME 0.02 /* more, unless its page is all visible */
#define MISS_TIME 4.0		 /* more, for a page not in shared buffers */
#define SURVEY_TIME 64		 /* to look for a table's indexes */

/* The same, but estimated from profiles */
#define PATH_TIME 0.1		/* to draw a slot of a B-tree, and find its path */
#define INDEX_PAGE_TIME 1.5 /* to follow it through one page */
#define TALLY_TIME 0.03		/* to count a row by its entry */

/* In pages */
#define DESCENT_PAGES 3 /* to look a key up in a B-tree */
#define ROW_PAGES 4		/* for a row of the driver, with a good frame */
#define LOOKUP_PAGES 4	/* for a join to the first row of a key */

/* Of a new index; and of one without statistics, taken as two thirds full */
#define ENTRIES_PER_PAGE 400
#define DEFAULT_ENTRIES_PER_PAGE 250

/* ----------------
 * The choice of a frame
 * ----------------
 */

/*
 * Where the statistics say that no index will help, the survey waits until
 * probing is this many times dearer.
 * VITTER(200), 8,000 pages, uuid key, no statistics: 839; at 128, 7,072.
 */
#define NEGLIGIBLE 32

/*
 * What a B-tree must promise to save, for a survey.  It is less than a survey
 * takes, since the pages spared may well not be cached.
 */
#define BTREE_SURVEY_MARGIN 24

/*
 * A smaller table is read in hardly more pages than its keys' ends are.
 * VITTER(50), 20 partitions of 8 pages: 144; at 4, 182.
 */
#define DESCENT_MIN_BLOCKS 16

/*
 * The ends of a condition are followed down while so few subtrees lie between.
 * At least three in five of the slots are then between them.
 */
#define FEW_SUBTREES 4

/*
 * From so many heap pages on, the versions of a unique key may share a slot.  A
 * posting list has up to 220, so that one slot costs at most a ninth of a scan.
 */
#define SHARED_SLOT_MIN_BLOCKS 2048

/*
 * Index pages are negligible up to the heap's divided by this.
 * VITTER(5), 109 pages under 483 of dead entries: 135; without the rule, 505.
 */
#define SMALL_INDEX_DIVISOR 8

/*
 * The index pages searched for dead versions, and the most times their mean
 * that a key is priced at.
 * VITTER(200), 20,000 keys, the newest 200 updated 100 times: 778; with 4
 * looks, 1,001; with 64, 826; with a markup of 2, 1,013.
 */
#define VERSION_LOOKS 16
#define MAX_MARKUP 8

/*
 * There is no such search until a sample could meet so many versions.
 * VITTER(5), 40,000 pages, serial key: 31; always searching, 47.
 */
#define VERSIONS_UNCHECKED 1024

/* ----------------
 * VITTER.  The first four decide what REPEATABLE gives.
 * ----------------
 */

/*
 * Probing a heap gives way to counting at this many probes for each block.
 * VITTER(450), 4,919 full pages: 2,405; at 0.125, 5,371.
 * VITTER(10), 8,000 nearly empty pages: 8,805; at 2, 13,237.
 */
#define MAX_PROBES_PER_BLOCK 0.5

/*
 * The first sweep of a heap is at most the probes allowed divided by this.
 * VITTER(2000), 4,919 pages, which ends in counting: 6,645; at 1, 8,211.
 */
#define PILOT_DIVISOR 32

/*
 * A sweep of a heap is at most this many times all those before it.
 * VITTER(20), 8,000 pages, 90% deleted since ANALYZE: 1,378; at 32, 2,485.
 */
#define MAX_GROWTH 8

/* Two standard deviations either way, by convention and not by measurement. */
#define HITS_HIGH ((Margin){2, 1})
#define HITS_LOW ((Margin){-2, 0})

/*
 * For a sweep of keys or entries, which allows for three more hits missing by
 * chance.
 * VITTER(5), four keys in five from aborted inserts: 85; without those, 92.
 */
#define HITS_HIGHEST ((Margin){2, 4})

/*
 * The slots that check the statistics before an index is read whole.
 * VITTER(50), statistics 50 times too low: 240; at 16, 390.
 * VITTER(200), uuid key, right statistics: 656; at 256, 788.
 */
#define PILOT_SLOTS 64

/*
 * Sweeps overlap, so beyond this fraction of the slots one takes them all.
 * VITTER(5000) of 40,000 keyed rows: 8,087; at 0.125, 12,106.  No case is known
 * in which the rule saves over 2%.
 */
#define CENSUS_FRACTION 0.5

/*
 * Probing may take a scan's pages and this fraction more, lest the last few
 * rows be a reason to count.  A pilot may take that fraction.
 * VITTER(50), 400 keys, six updated 300 times: 356; at 0.0625, 415.
 * VITTER(1), 8,000 dead pages: 10,866; at 1, 11,956.
 */
#define SPARE_FRACTION 0.25

/*
 * Where an index can count the rows, probing may take this part of a scan. With
 * the fetch of the rows found, that makes about a whole one.
 */
#define PROBING_FRACTION 0.6

/*
 * Rows are counted in an index if its pages, at this many times the price of
 * the heap's, are fewer than those spared.  It is the default random_page_cost.
 */
#define LEAF_READ_PAGES 4

/*
 * And if that takes at most so many times as long as counting in the heap.  It
 * takes 1.5 times with 61 rows on a cached page, and 3 or more with 226.
 */
#define MAX_TALLY_SLOWDOWN 2

/* From one row in this many, the scan checks whole pages.  Not measured. */
#define PAGE_MODE_DENSITY 4

/* Guesses for an argument that is not known until the query runs */
#define DEFAULT_SAMPLE_SIZE 1000
#define DEFAULT_PERCENT 10

/* ----------------
 * Whether Random Order is planned
 * ----------------
 */

/*
 * An ordinary plan of fewer pages has little to gain.
 * LIMIT 1, 20 pages: 20; at 8, 6, but 34 if nothing matches.
 */
#define MIN_ORDINARY_PAGES 32

/*
 * Of the ordinary cost, for work that a fallback would have to do again.
 * Items NOT IN 20,000 values: 63; at 1/64, 7,318.
 * NOT IN a join, with EXISTS: 11,188; without the rule, 19,213.
 */
#define MAX_STARTUP_FRACTION (1.0 / 16)

/*
 * A lookup through a join, of fewer pages, is not worth an attempt that is
 * expected to take so many times as much.
 * Items of ten small collections, LIMIT 5: 872; without the rule, 1,063.
 * With two large ones, LIMIT 1: 722; at 1 time, 4,578.
 */
#define SHORT_LOOKUP_PAGES 2000
#define LONG_SHOT 4

/*
 * A join may drop fewer rows than expected, so at least this fraction of the
 * tries is priced as reaching the next.  Not measured.
 */
#define MIN_FRACTION_JOINED 0.5

/*
 * The guess for a LIMIT that is a parameter.  The planner's own, a tenth of the
 * rows, would hide what an attempt usually saves.
 * Those two cases, given 1: 872 and 4,578; at 2.5, 980 and 722.
 */
#define UNKNOWN_ROWS 10

/* ----------------
 * Random Order's budget
 * ----------------
 */

/*
 * The initial budget has these pages, which is all that a small table needs.
 * LIMIT 1, 87 pages: 9.2, and 142 without a match; at 0, 12.3 and 105.
 */
#define FEW_PAGES 30

/*
 * It also has this fraction of the ordinary plan's pages.
 * LIMIT 1, 1,300 pages, a third matching: 54, and 1,554 without a match; at
 * 1/24, 149 and 1,407.
 */
#define SMALL_PLAN_FRACTION (1.0 / 6)

/*
 * But no more than so many pages and this fraction.
 * LIMIT 1, an unindexed 1% of items: 2,046, and 7,998 without a match; with
 * either at a quarter, 3,454 and 7,754; at four times, 753 and 8,781.
 */
#define LARGE_PLAN_PAGES 256
#define LARGE_PLAN_FRACTION (1.0 / 24)

/*
 * The estimates of the matches: within that budget, for choosing frames, and
 * beyond it.  Not measured apart from the budget.
 */
#define MATCHES_HIGH ((Margin){2, 3})
#define MATCHES_LIKELY ((Margin){0, 1})
#define MATCHES_LOW ((Margin){-0.5, 0})

/*
 * A batch adds at least the slots so far divided by this, so batches are few.
 * LIMIT 100, an indexed 30% of items: 174; at 2, 202; without the rule, 167.
 */
#define BATCH_GROWTH 8

/* ----------------
 * Random Order's frames
 * ----------------
 */

/*
 * A list of the filter's entries also brings certainty, so it is taken at this
 * many times the time of probing.
 * LIMIT 10, an indexed 10% of items: 30; at 1, 111.
 */
#define LIST_PREFERENCE 4

/*
 * So many entries are read in case the planner's guess is far too high.
 * LIMIT 10, a parameter that matches 0.1% of items: 13; at 125, 434.
 */
#define GLANCE_ENTRIES 500

/* So few are listed even where a B-tree frame could serve.  Not measured. */
#define SHORT_LIST_ENTRIES 2000

/*
 * The most entries for each match that the planner is believed about.
 * LIMIT 1, a misjudged filter: 179; unlimited, 282.
 * An indexed 30% and an unindexed 1%: 594; at 64, 150.
 */
#define MAX_ENTRIES_PER_MATCH 16

/*
 * Of the ordinary plan's pages, for indexes that it would not read itself.
 * LIMIT 100, 8,000 pages, uuid key: 296; at 1/48, 6,527.
 * No match in a wide range of an index: 8,004; at 1/3, 8,841.
 */
#define PASS_FRACTION (1.0 / 12)

/*
 * Frames are chosen again when this many times more slots seem to be needed.
 * LIMIT 1, an unindexed 1% of 8,000 pages: 2,868; at 1, 1,800; at 16, 7,868.
 */
#define SURPRISE 4

/*
 * A B-tree frame is not chosen for more than the first fraction of its slots,
 * and is left once its batches have covered the second.
 */
#define BTREE_MAX_FRACTION 0.25
#define BTREE_MAX_COVERED 0.9

/*
 * But they change only so often.
 * LIMIT 10, a parameter that matches 2% of items: 286; at 1, 2,971.
 */
#define MAX_CHANGES 4

#endif
