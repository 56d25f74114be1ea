-- Every way to draw, in every place where the planner might draw it twice.  Each
-- query of the view "trials" returns true if one call was one sample.
CREATE TABLE products AS
  SELECT id, id % 2 AS kind FROM generate_series(1, 400) id;
CREATE TABLE buyers AS SELECT id, id % 2 AS kind FROM generate_series(1, 12) id;
CREATE TABLE ranked (id int PRIMARY KEY);
INSERT INTO ranked SELECT generate_series(1, 5000);

-- Two partitions that workers share out, with each product once in each
CREATE TABLE sales (shop int, product int) PARTITION BY LIST (shop);
CREATE TABLE sales_1 PARTITION OF sales FOR VALUES IN (1);
CREATE TABLE sales_2 PARTITION OF sales FOR VALUES IN (2);
INSERT INTO sales SELECT shop, id FROM generate_series(1, 2) shop, products;

-- Partitions so unlike that one would hash a subplan and the other would not
CREATE TABLE stock (shop int, product int) PARTITION BY LIST (shop);
CREATE TABLE stock_1 PARTITION OF stock FOR VALUES IN (1);
CREATE TABLE stock_2 PARTITION OF stock FOR VALUES IN (2) WITH (autovacuum_enabled = off);
INSERT INTO stock SELECT 1, id FROM products UNION ALL VALUES (2, 1);
ANALYZE products, buyers, ranked, sales, stock;
INSERT INTO stock SELECT 2, id FROM products WHERE id BETWEEN 2 AND 200;

-- Holds a worker up, so that another gets the other partition.
CREATE FUNCTION dawdle(product int) RETURNS boolean LANGUAGE plpgsql PARALLEL SAFE AS $$
BEGIN PERFORM pg_sleep(0.05) WHERE product = 1; RETURN true; END $$;

-- Each gives <n> ids of products.
CREATE TABLE draws (draw text, sql text);
INSERT INTO draws VALUES
  ('sample', 'SELECT unnest(reservoir_sample(id, <n>)) AS id FROM products'),
  ('weighted', 'SELECT unnest(reservoir_sample_weighted(id, 1, <n>)) AS id FROM products'),
  ('merge', 'SELECT unnest(reservoir_merge(ARRAY[id], 1, <n>)) AS id FROM products'),
  ('NULL seed', 'SELECT unnest(reservoir_sample(id, <n>, NULL)) AS id FROM products'),
  ('groups', 'SELECT unnest(reservoir_sample(id, <n> / 2)) AS id FROM products GROUP BY kind'),
  ('window', 'SELECT unnest(s) AS id FROM
                (SELECT reservoir_sample(id, <n>) OVER () AS s FROM products LIMIT 1) w'),
  ('series', 'SELECT sample_series(1, 400, <n>) AS id'),
  ('series in FROM', 'SELECT id FROM sample_series(1, 400, <n>) id'),
  ('rows', $$SELECT (r).id FROM
               (SELECT reservoir_rows(NULL::products, 'TABLE products', <n>) AS r) q$$),
  ('rows in FROM', $$SELECT id FROM reservoir_rows(NULL::products, 'TABLE products', <n>)$$);

-- <sample> is a draw of 4, and <for u> one that refers to the buyer u.
CREATE TABLE places (place text, settings text, sql text);
INSERT INTO places VALUES
  ('parallel join',
   'SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET enable_parallel_hash = off;
    SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off;',
   'SELECT count(DISTINCT product) = 4 AND count(*) = 8 FROM sales
    WHERE dawdle(product) AND product IN (<sample>)'),
  ('subplan in workers',
   'SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
    SET min_parallel_table_scan_size = 0; SET parallel_leader_participation = off;',
   'SELECT count(DISTINCT product) = 396 FROM sales
    WHERE dawdle(product) AND product NOT IN (<sample>)'),
  ('subplan of each partition', '',
   'SELECT count(DISTINCT product) = 396 FROM sales WHERE product NOT IN (<sample>)'),
  ('EXISTS of each partition', '',
   'SELECT count(*) = 2 FROM stock s WHERE product <= 200
    GROUP BY product, EXISTS (SELECT FROM (<sample>) p WHERE p.id % 200 + 1 = s.product)
    ORDER BY 1 LIMIT 1'),
  ('subplan for each row', 'SET enable_material = off;',
   'SELECT count(DISTINCT product) = 396 FROM sales WHERE product <> ALL (<sample>)'),
  ('nested loop', 'SET enable_material = off;',
   'WITH picked AS (<sample>)
    SELECT count(DISTINCT p.id) = 4 FROM buyers LEFT JOIN picked p ON true'),
  ('within a correlated subquery', '',
   'SELECT count(DISTINCT (SELECT array_agg(id) FROM (<sample>) p WHERE id > -u.id)) = 1
    FROM buyers u'),
  ('within a lateral subquery', '',
   'SELECT count(DISTINCT ids) = 1
    FROM buyers u, LATERAL (SELECT array_agg(id) AS ids, u.id FROM (<sample>) p) l'),
  ('recursion', 'SET enable_material = off;',
   'WITH RECURSIVE r(step, id) AS (
      VALUES (0, NULL::bigint) UNION
      SELECT step + 1, p.id FROM r LEFT JOIN (<sample>) p ON true WHERE step < 3)
    SELECT count(DISTINCT id) = 4 FROM r'),
  ('WITH, read twice', '',
   'WITH picked AS NOT MATERIALIZED (<sample>)
    SELECT count(*) = 4 FROM picked a JOIN picked b USING (id)'),
  ('result used twice', '',
   'SELECT ids = ids FROM (SELECT ARRAY(<sample>) AS ids) q'),
  ('result used in a subquery', '',
   'SELECT ids = ARRAY(SELECT unnest(ids)) FROM (SELECT ARRAY(<sample>) AS ids) q'),
  ('result of an outer join', '',
   'SELECT bool_and(ids = ids) FROM buyers LEFT JOIN (SELECT ARRAY(<sample>) AS ids) q ON id > 1'),
  ('two calls', '', 'SELECT ARRAY(<sample>) <> ARRAY(<sample>)'),
  ('for each outer row, in a subquery', '',
   'SELECT count(DISTINCT ARRAY(<for u>)) = 12 FROM buyers u'),
  ('for each outer row, lateral', '',
   'SELECT count(DISTINCT l.id) > 8 FROM buyers u, LATERAL (<for u>) l'),
  ('for each outer row, in a function''s argument', '',
   'SELECT count(DISTINCT l) > 8 FROM products u, unnest(ARRAY(<for u>)) l'),
  ('for each outer row, in VALUES', '',
   'SELECT count(DISTINCT ids) > 2
    FROM products u, LATERAL (VALUES (ARRAY(<for u>)), (NULL)) l(ids)'),
  ('for each outer row, used twice', '',
   'SELECT bool_and(ids = ids) FROM (SELECT ARRAY(<for u>) AS ids FROM buyers u) q');

CREATE VIEW by_kind AS
  SELECT kind, reservoir_sample(id, 4) AS ids FROM products GROUP BY kind;
CREATE VIEW in_subquery AS SELECT (SELECT reservoir_sample(id, 4) FROM products) AS ids;

CREATE VIEW trials (place, draw, settings, sql) AS
  SELECT place, draw, settings,
         replace(replace(p.sql, '<sample>', replace(d.sql, '<n>', '4')),
                 '<for u>', replace(d.sql, '<n>', '(4 + 0 * u.kind)'))
  FROM places p, draws d
  UNION ALL VALUES
  ('view, used twice', 'sample', '', 'SELECT ids = ids FROM in_subquery'),
  ('view, with a constant key', 'sample', '',
   'SELECT count(DISTINCT (SELECT ids FROM by_kind WHERE kind = 1 AND u.id > 0)) = 1
    FROM buyers u'),
  ('view, with an outer row''s key', 'sample', '',
   'SELECT count(DISTINCT (SELECT ids FROM by_kind v WHERE v.kind = u.kind)) = 2
    FROM buyers u'),
  ('set operation, with an outer row''s key', 'sample', '',
   'SELECT count(DISTINCT (SELECT ids FROM (TABLE by_kind UNION SELECT 2, NULL) v
                           WHERE v.kind = u.kind)) = 2
    FROM buyers u'),
  ('view, with an outer row''s key from a subquery', 'sample', '',
   'SELECT count(DISTINCT (SELECT ids FROM by_kind v WHERE v.kind = (SELECT u.kind))) = 2
    FROM buyers u'),
  ('view, read as a whole row', 'sample', '', 'SELECT v = v FROM (TABLE in_subquery) v'),
  ('for each outer row, in a subquery''s subquery', 'sample', '',
   'SELECT count(DISTINCT l) > 8 FROM products u, unnest((
      SELECT (SELECT reservoir_sample(id, 4) FROM products WHERE kind = u.kind))) l'),
  ('WITH, with an outer row''s key', 'sample', '',
   'WITH picked AS (TABLE by_kind)
    SELECT count(DISTINCT (SELECT ids FROM picked p WHERE p.kind = u.kind)) = 2
    FROM buyers u'),
  ('aggregate of an outer level', 'sample', 'SET enable_material = off;',
   'SELECT count(DISTINCT ids) = 1 FROM buyers
    LEFT JOIN (SELECT (SELECT reservoir_sample(p.id, 4)) AS ids FROM products p) q ON true'),
  ('min and max', 'sample', '',
   'SELECT min(id) = -max(id)
    FROM (SELECT id FROM ranked UNION ALL
          SELECT unnest(ARRAY[-id, id])
          FROM (SELECT 5000 + (reservoir_sample(id, 1))[1] AS id FROM products) p) q'),
  ('condition on the result', 'sample', '',
   'SELECT bool_and(ids[1] % 2 = 0)
    FROM (SELECT reservoir_sample(id, 1) AS ids FROM products GROUP BY id / 4) q
    WHERE ids[1] % 2 = 0'),
  ('condition on the result, with a subquery for n', 'sample', '',
   'SELECT bool_and(ids[1] % 2 = 0)
    FROM (SELECT reservoir_sample(id, (SELECT 1)) AS ids FROM products GROUP BY id / 4) q
    WHERE ids[1] % 2 = 0');
