-- One view for each feature, and the tables under them, for the tests that
-- must cover them all: installation, dump, upgrade, JIT, privileges, memory.
-- Each view is a row that holds a sample of five.
CREATE TABLE items AS
  SELECT id, id % 4 AS region, 'item ' || id AS label
  FROM generate_series(1, 50000) id;
CREATE TABLE few_items AS SELECT * FROM items WHERE id <= 100;
CREATE TABLE split_items (LIKE items) PARTITION BY RANGE (id);
CREATE TABLE low_items PARTITION OF split_items FOR VALUES FROM (1) TO (41);
CREATE TABLE high_items PARTITION OF split_items DEFAULT;
INSERT INTO split_items TABLE few_items;
CREATE TABLE keyed_items AS SELECT * FROM items WHERE id <= 20000;
ALTER TABLE keyed_items ADD PRIMARY KEY (id);
ANALYZE items, keyed_items, few_items, split_items;

CREATE VIEW feature_probing AS
  SELECT array_agg(id) AS sample FROM items TABLESAMPLE VITTER(5) REPEATABLE (1);
CREATE VIEW feature_counting AS
  SELECT array_agg(id) AS sample FROM few_items TABLESAMPLE VITTER(5) REPEATABLE (2);
CREATE VIEW feature_partitions AS
  SELECT array_agg(id) AS sample FROM split_items TABLESAMPLE VITTER(5) REPEATABLE (3);
CREATE VIEW feature_percent AS
  SELECT array_agg(id) AS sample FROM split_items TABLESAMPLE VITTER_PERCENT(4.5) REPEATABLE (10);
CREATE VIEW feature_reservoir AS
  SELECT reservoir_sample(label, 5, 4) AS sample FROM few_items;
CREATE VIEW feature_weighted AS
  SELECT reservoir_sample_weighted(label, id, 5, 5) AS sample FROM few_items;
CREATE VIEW feature_merge AS
  SELECT reservoir_merge(part, population, 5, 6) AS sample
  FROM (SELECT reservoir_sample(label, 5, region) AS part, count(*) AS population
        FROM few_items GROUP BY region ORDER BY region) parts;
CREATE VIEW feature_rows AS
  SELECT array_agg(label) AS sample
  FROM reservoir_rows('SELECT label FROM few_items', 5, 7) AS sampled(label text);
CREATE VIEW feature_typed_rows AS
  SELECT array_agg(label) AS sample
  FROM reservoir_rows(NULL::few_items, 'TABLE few_items', 5, 8);
CREATE VIEW feature_bound_rows AS
  SELECT array_agg(label) AS sample
  FROM reservoir_rows(NULL::few_items, 'SELECT * FROM few_items WHERE id > $1', 5, 11, 50);
CREATE VIEW feature_series AS
  SELECT array_agg(number) AS sample FROM sample_series(1, 1000000, 5, 9) number;
CREATE VIEW feature_stable AS
  SELECT array_agg(label) AS sample
  FROM (SELECT label FROM keyed_items ORDER BY stable_random(id, 12) LIMIT 5) sampled;
CREATE VIEW feature_stable_text AS
  SELECT array_agg(label) AS sample
  FROM (SELECT label FROM few_items WHERE stable_random(md5(label)::uuid, 13) < 0.5
        ORDER BY stable_random(label, 13) LIMIT 5) sampled;

-- Without a seed, only the size repeats.
CREATE VIEW unseeded_vitter AS
  SELECT array_agg(id) AS sample FROM items TABLESAMPLE VITTER(5);
CREATE VIEW unseeded_reservoir AS
  SELECT reservoir_sample(label, 5) AS sample FROM few_items;
CREATE VIEW unseeded_shared AS
  SELECT sample
  FROM (SELECT id, (SELECT reservoir_sample(label, 5) FROM few_items WHERE region = i.region) AS sample
        FROM few_items i) offers
  WHERE id = 1 AND cardinality(sample) = 5;
CREATE VIEW unseeded_random_order AS
  SELECT array_agg(id) AS sample
  FROM (SELECT id FROM items WHERE region > 0 ORDER BY random() LIMIT 5) sampled;

CREATE VIEW features (name, size, seeded_sample) AS
  SELECT 'probing', cardinality(sample), sample::text FROM feature_probing UNION ALL
  SELECT 'counting', cardinality(sample), sample::text FROM feature_counting UNION ALL
  SELECT 'partitions', cardinality(sample), sample::text FROM feature_partitions UNION ALL
  SELECT 'percent', cardinality(sample), sample::text FROM feature_percent UNION ALL
  SELECT 'reservoir', cardinality(sample), sample::text FROM feature_reservoir UNION ALL
  SELECT 'weighted', cardinality(sample), sample::text FROM feature_weighted UNION ALL
  SELECT 'merge', cardinality(sample), sample::text FROM feature_merge UNION ALL
  SELECT 'rows', cardinality(sample), sample::text FROM feature_rows UNION ALL
  SELECT 'typed rows', cardinality(sample), sample::text FROM feature_typed_rows UNION ALL
  SELECT 'bound rows', cardinality(sample), sample::text FROM feature_bound_rows UNION ALL
  SELECT 'series', cardinality(sample), sample::text FROM feature_series UNION ALL
  SELECT 'stable', cardinality(sample), sample::text FROM feature_stable UNION ALL
  SELECT 'stable text', cardinality(sample), sample::text FROM feature_stable_text UNION ALL
  SELECT 'unseeded vitter', cardinality(sample), NULL FROM unseeded_vitter UNION ALL
  SELECT 'unseeded reservoir', cardinality(sample), NULL FROM unseeded_reservoir UNION ALL
  SELECT 'shared', cardinality(sample), NULL FROM unseeded_shared UNION ALL
  SELECT 'random order', cardinality(sample), NULL FROM unseeded_random_order;
