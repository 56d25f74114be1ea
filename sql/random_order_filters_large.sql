-- What Random Order reads for a filter, and what giving up leaves.
CREATE TABLE posts (id int, author int, topic int, tags int[], span int4range,
                    day int, featured boolean, data jsonb)
  WITH (fillfactor = 10, autovacuum_enabled = off);
INSERT INTO posts
  SELECT i, i % 97, i % 11, ARRAY[i % 89], int4range(i % 83, i % 83 + 1), i / 500,
         i % 79 = 0, jsonb_build_object('rare', i % 10000 = 0, 'common', true)
  FROM generate_series(1, 30000) i;
CREATE INDEX ON posts (author);
CREATE INDEX ON posts (topic);
CREATE INDEX ON posts USING gin (tags);
CREATE INDEX ON posts USING gist (span);
CREATE INDEX ON posts USING brin (day) WITH (pages_per_range = 8);
CREATE INDEX ON posts (id) WHERE featured;
VACUUM ANALYZE posts;

LOAD 'vitter_tsm';
SET vitter_tsm.random_order = always;
SET jit = off;
SET max_parallel_workers_per_gather = 0;
SELECT setseed(0);

CREATE FUNCTION work_of(query text, OUT returned int, OUT heap_pages bigint,
  OUT frame jsonb, OUT fallbacks int) LANGUAGE plpgsql AS $$
DECLARE
  pages_before bigint := pg_stat_get_xact_blocks_fetched('posts'::regclass);
  plan jsonb := plan_of(query, 'ANALYZE');
BEGIN
  heap_pages := pg_stat_get_xact_blocks_fetched('posts'::regclass) - pages_before;
  returned := (plan -> 'Actual Rows')::int;
  frame := jsonb_path_query_first(plan, 'strict $.**.Frame');
  fallbacks := jsonb_path_query_first(plan, 'strict $.**.Fallbacks');
END $$;

-- An index's entries cost about a page for each row.  Each filter's rows are on
-- more than 200 pages.
SELECT kind, returned, frame, heap_pages <= 30 AS about_n_pages, fallbacks
FROM (VALUES
  ('B-tree', 'author = 5'), ('array of keys', 'author IN (5, 6, NULL)'),
  ('GIN', 'tags @> ''{5}'''), ('GiST', 'span @> 5'), ('partial', 'featured'),
  ('either of two', 'author = 5 OR tags @> ''{5}'''),
  ('both of two', 'author < 9 AND topic = 5')) filters (kind, filter),
  work_of(format('SELECT * FROM posts WHERE %s ORDER BY random() LIMIT 20', filter));

-- So they do for a key from an outer row, or from a generic plan's parameter.
SELECT returned, frame, heap_pages <= 5 * 30 AS about_n_pages, fallbacks
FROM work_of('SELECT * FROM generate_series(1, 5) g, LATERAL (
                SELECT * FROM posts WHERE author = g ORDER BY random() LIMIT 20) p');
SET plan_cache_mode = force_generic_plan;
PREPARE by_author(int, int) AS
  SELECT * FROM posts WHERE author BETWEEN $1 AND $2 ORDER BY random() LIMIT 20;
SELECT authors, returned, heap_pages <= most AS few_pages, fallbacks
FROM (VALUES ('5, 5', 30), ('5, 4', 0), ('5, NULL', 0), ('0, 99', 1000)) v (authors, most),
  work_of(format('EXECUTE by_author(%s)', authors));
RESET plan_cache_mode;

-- A bitmap of whole pages, from BRIN or for want of memory, keeps the search to
-- those pages, and their other rows out of the result.
SET vitter_tsm.debug_frame = index_entries;
SELECT returned, frame, heap_pages < pages_of('posts') / 20 AS few_pages
FROM work_of('SELECT * FROM posts WHERE day = 7 ORDER BY random() LIMIT 5');
SET work_mem = '64kB';
SET enable_seqscan = off;
\set lossy 'SELECT * FROM posts WHERE tags && ''{0,9,18,27,36,45,54,63,72,81}'''
SELECT plan_of(:'lossy', 'ANALYZE') @? '$."Lossy Heap Blocks" ? (@ > 0)' AS lossy,
       returned, frame, heap_pages < pages_of('posts') / 2 AS few_pages, fallbacks
FROM work_of(:'lossy' || ' ORDER BY random() LIMIT 2');
SELECT * FROM with_outcome('SELECT count(DISTINCT id), bool_and(tags[1] % 9 = 0) AS right_rows
                            FROM (' || :'lossy' || ' ORDER BY random() LIMIT 4) s');
RESET work_mem;
RESET enable_seqscan;
RESET vitter_tsm.debug_frame;

-- The planner's guess for these is the same, and the work is not.
SELECT filter, returned, fallbacks, heap_pages < share * pages_of('posts') AS within
FROM (VALUES ('common', 0.2), ('rare', 1.25), ('missing', 1.25)) filters (filter, share),
  work_of(format('SELECT * FROM posts WHERE data ->> %L = ''true''
                  ORDER BY random() LIMIT 5', filter));

-- An EXISTS that was expected to stop early, but reads each family to its end.
CREATE TABLE authors AS SELECT generate_series(0, 96) AS id FROM generate_series(1, 20);
ANALYZE authors;
SELECT filter, returned, fallbacks, heap_pages < share * pages_of('posts') AS within
FROM (VALUES ('> 0', 0.1), ('< 0', 1.25)) filters (filter, share),
  work_of(format('SELECT * FROM authors a WHERE id < 0 OR EXISTS (
                    SELECT FROM posts WHERE author = a.id AND topic + 0 %s)
                  ORDER BY random() LIMIT 2', filter));

-- The fallback has its workers, also when it is run again.
SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
\set rare 'SELECT id FROM posts WHERE data ->> ''rare'' = ''true'' ORDER BY random() LIMIT 5'
SELECT plan @? 'strict $.**."Workers Launched" ? (@ > 0)' AS workers,
       jsonb_path_query_first(plan, 'strict $.**.Fallbacks') AS fallbacks
FROM plan_of(:'rare', 'ANALYZE') plan;
SELECT array_agg(id ORDER BY id) FROM (:rare) s;
\set again 'SELECT g, (SELECT g + sum(id) FROM (' :rare ') s) FROM generate_series(1, 3) g'
SELECT plan @? 'strict $.** ? (@."Node Type" == "Gather" && @."Actual Loops" == 3)' AS rerun
FROM plan_of(:'again', 'ANALYZE') plan;
:again;
RESET max_parallel_workers_per_gather;

-- One common row of a small table: fewer than 1% of the calls give up.
CREATE TABLE quotes AS
  SELECT i AS id, i % 5 > 0 AS approved, repeat('x', 100) AS body
  FROM generate_series(1, 5000) i;
ANALYZE quotes;
SELECT returned, fallbacks < 20 AS seldom
FROM work_of('SELECT (SELECT id + g FROM quotes WHERE approved ORDER BY random() LIMIT 1)
              FROM generate_series(1, 2000) g');

DEALLOCATE by_author;
DROP TABLE posts, authors, quotes;
DROP FUNCTION work_of;
