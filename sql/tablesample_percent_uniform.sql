-- A percentage makes every subset equally likely: here 40% of 7 rows, which lie
-- among dead ones and 1, 4 and 2 to a partition.
CREATE TABLE seven (rank int, pad text) PARTITION BY RANGE (rank);
CREATE TABLE seven_low PARTITION OF seven FOR VALUES FROM (1) TO (2);
CREATE TABLE seven_middle PARTITION OF seven FOR VALUES FROM (2) TO (6);
CREATE TABLE seven_high PARTITION OF seven DEFAULT;
INSERT INTO seven SELECT rank, repeat('x', 700 + copy)
  FROM generate_series(1, 7) rank, generate_series(1, rank) copy;
DELETE FROM seven WHERE length(pad) > 701;

SET vitter_tsm.debug_seed = 1;
SELECT FROM setseed(0);
SELECT subsets_are_uniform('SELECT rank FROM seven TABLESAMPLE VITTER_PERCENT(40)
                            REPEATABLE ($1)', 7, 3, 3500) AS seeded,
       subsets_are_uniform('SELECT rank FROM seven TABLESAMPLE VITTER_PERCENT(40)',
                           7, 3, 3500) AS unseeded,
       -- A share of each part has the right size, but not every subset.
       subsets_are_uniform('SELECT rank FROM seven_middle TABLESAMPLE VITTER_PERCENT(40)
                            UNION ALL
                            SELECT rank FROM seven_high TABLESAMPLE VITTER_PERCENT(40)',
                           7, 3, 3500) AS planted;

DROP TABLE seven;
