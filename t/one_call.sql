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
   'SELECT bool_and(ids = ids) FROM (SELECT ARRAY(<for u>) AS ids FROM buyers u) q'),
  ('for each outer row, lateral, used twice', '',
   'SELECT bool_and(ids = ids) AND count(DISTINCT ids) = 12
    FROM buyers u, LATERAL (SELECT ARRAY(<for u>) AS ids) l'),
  ('for each outer row, used in a subquery', '',
   'SELECT bool_and(ids = ARRAY(SELECT unnest(ids))) AND count(DISTINCT ids) = 12
    FROM (SELECT ARRAY(<for u>) AS ids FROM buyers u) q'),
  ('for each outer row, used by a function', '',
   'SELECT bool_and(one = ANY (ids)) AND count(DISTINCT ids) = 12
    FROM (SELECT ARRAY(<for u>) AS ids FROM buyers u) q, unnest(ids) one'),
  ('for each row of a function, tested and returned', '',
   'SELECT bool_and(ids[1] % 2 = 0) AND count(DISTINCT ids) > 2
    FROM (SELECT ARRAY(<for u>) AS ids
          FROM unnest(array_fill(1, ''{60}'')) WITH ORDINALITY u(kind)) q
    WHERE ids[1] % 2 = 0'),
  ('two calls, each used twice', '',
   'SELECT a = a AND b = b AND a <> b FROM (SELECT ARRAY(<sample>) a, ARRAY(<sample>) b) q'),
  ('for each joined row', '',
   'SELECT count(DISTINCT ARRAY(<for u>)) = 24 FROM buyers u, generate_series(1, 2)');

CREATE VIEW by_kind AS
  SELECT kind, reservoir_sample(id, 4) AS ids FROM products GROUP BY kind;
CREATE VIEW in_subquery AS SELECT (SELECT reservoir_sample(id, 4) FROM products) AS ids;
CREATE VIEW by_tens AS
  SELECT id / 10 AS tens, reservoir_sample(id, 4) AS ids, reservoir_sample(-id, 4) AS others
  FROM products GROUP BY id / 10;
CREATE VIEW over_tens AS
  SELECT id / 10 AS tens, reservoir_sample(id, 4) OVER w AS ids, reservoir_sample(-id, 4) OVER w AS others
  FROM products WINDOW w AS (PARTITION BY id / 10);
CREATE VIEW series_by_kind AS SELECT kind, sample_series(1, 400, 4) FROM (VALUES (0), (1)) k(kind);
CREATE VIEW two_alike AS
  SELECT (SELECT reservoir_sample(id, 4) FROM products) AS a,
         (SELECT reservoir_sample(id, 4) FROM products) AS b;
CREATE VIEW two_unlike AS
  SELECT (SELECT reservoir_sample(id, 4) FROM products WHERE kind = 0) AS a,
         (SELECT reservoir_sample(id, 4) FROM products WHERE kind = 1) AS b;
CREATE VIEW sized_by_subquery AS
  SELECT reservoir_sample(id, (SELECT 1)) AS ids FROM products GROUP BY id / 4;
CREATE VIEW scanned AS SELECT id FROM products TABLESAMPLE VITTER(4);
CREATE VIEW scanned_in_subquery AS SELECT ARRAY(TABLE scanned) AS ids;

-- Each row has a sample of its own, though half of them ask for the same kind.
-- Of the tables, one has a key, one only addresses, and one neither.
CREATE TABLE members (id int PRIMARY KEY, kind int, visits int);
CREATE TABLE guests (LIKE members);
CREATE TABLE clients (LIKE members) PARTITION BY LIST (kind);
CREATE TABLE clients_0 PARTITION OF clients FOR VALUES IN (0);
CREATE TABLE clients_1 PARTITION OF clients FOR VALUES IN (1);
INSERT INTO members SELECT id, id % 2, 0 FROM generate_series(1, 60) id;
INSERT INTO guests TABLE members;
INSERT INTO clients TABLE members;
ANALYZE members, guests, clients;
SELECT format('CREATE VIEW offers_to_%s AS SELECT *,
                 (SELECT reservoir_sample(id, 8) FROM products WHERE kind = u.kind) AS ids
               FROM %1$s u', name)
FROM unnest('{members,guests,clients}'::text[]) name \gexec

CREATE TABLE heirs (LIKE members INCLUDING INDEXES);
CREATE TABLE relatives () INHERITS (heirs);
INSERT INTO heirs SELECT * FROM members WHERE id <= 30;
INSERT INTO relatives SELECT 1, 1 FROM heirs;
CREATE VIEW of_a_join AS
  SELECT (SELECT reservoir_sample(id, 8) FROM products WHERE kind = k.kind) AS ids
  FROM members JOIN (SELECT DISTINCT kind FROM buyers) k USING (kind);
CREATE VIEW outer_joined AS
  SELECT b.id, g.kind, (SELECT reservoir_sample(id, 4) FROM products WHERE kind = g.kind) AS ids
  FROM buyers b LEFT JOIN guests g ON b.id = g.id + 1;

-- Each gives 60 rows u, many of them alike in every column.
CREATE TABLE sources (source text, sql text);
INSERT INTO sources VALUES
  ('VALUES', '(VALUES (1)' || repeat(', (1)', 59) || ') u (kind)'),
  ('function', $$unnest(array_fill(1, '{60}')) u (kind)$$),
  ('WITH', 'alike u'),
  ('subquery', '(SELECT kind, 1 / kind AS unread FROM members LIMIT 60) u'),
  ('UNION ALL', '(SELECT kind FROM members WHERE id <= 30 UNION ALL SELECT kind FROM guests WHERE id <= 30) u'),
  ('inheritance', 'heirs u'),
  ('placeholder', 'members LEFT JOIN (SELECT id, coalesce(kind, 0) AS kind FROM guests) u USING (id)');

CREATE TABLE keyed_sources (source text, sql text);
INSERT INTO keyed_sources VALUES
  ('series', 'generate_series(1, 60) u (kind)'),
  ('DISTINCT', '(SELECT DISTINCT id, kind FROM guests) u'),
  ('GROUP BY', '(SELECT id, max(kind) AS kind FROM guests GROUP BY id) u'),
  ('LIMIT', '(SELECT id, kind FROM members ORDER BY id LIMIT 60) u'),
  ('WITH', 'numbered u');

-- About half of all samples pass <test>.
CREATE TABLE uses (place text, settings text, sql text);
INSERT INTO uses VALUES
  ('column, tested and returned', '',
   'SELECT bool_and(<test>) AND count(DISTINCT ids) = count(*) FROM <offers> WHERE <test>'),
  ('column, tested, hashed and returned', 'SET enable_nestloop = off; SET enable_mergejoin = off;',
   'SELECT bool_and(<test>) AND count(DISTINCT ids) = count(DISTINCT o.id)
    FROM <offers> o JOIN ranked r ON o.id = r.id % 100 WHERE <test>'),
  ('column, repeated by a join', '',
   'SELECT count(DISTINCT ids) = 60 FROM <offers> JOIN buyers USING (kind)'),
  ('column, repeated by an outer join', '',
   'SELECT count(DISTINCT ids) = 60 FROM buyers b LEFT JOIN <offers> o USING (kind)'),
  ('column, repeated by a function', '',
   'SELECT count(DISTINCT ids) = 60 FROM (SELECT ids, generate_series(1, 3) FROM <offers>) q'),
  ('column, in UNION ALL', '',
   'SELECT bool_and(<test>) AND count(DISTINCT ids) = count(*)
    FROM (TABLE <offers> UNION ALL SELECT *, NULL FROM members) q WHERE <test>'),
  ('column, grouped by', '',
   'SELECT bool_and(<test>) FROM (SELECT ids FROM <offers> GROUP BY ids HAVING <test>) q'),
  ('column, in an update', '',
   'WITH changed AS (UPDATE <offers> SET visits = ids[1] WHERE <test> RETURNING *)
    SELECT bool_and(<test> AND visits = ids[1]) AND count(DISTINCT ids) = count(*) FROM changed'),
  ('column, locked', '',
   'SELECT bool_and(<test>) FROM (SELECT ids FROM <offers> WHERE <test> ORDER BY id FOR UPDATE) q'),
  ('column, of two mentions', '',
   'SELECT bool_and(a.ids <> b.ids) FROM <offers> a JOIN <offers> b USING (id)');

-- <groups> has 41 groups, 39 of them with ten rows.
CREATE TABLE searches (place text, sql text);
INSERT INTO searches VALUES
  ('groups, by an outer key',
   'SELECT count(DISTINCT (SELECT ids FROM <groups> WHERE tens = u.id % 3 LIMIT 1)) = 3 FROM buyers u'),
  ('groups, by an outer range',
   'SELECT count(DISTINCT ids) = 12
    FROM buyers u, LATERAL (SELECT ids FROM <groups> WHERE tens BETWEEN 1 AND u.id OFFSET 0) l'),
  ('groups, the first from an outer key on',
   'SELECT count(DISTINCT (SELECT ids FROM <groups> WHERE tens >= greatest(3, -u.id)
                           ORDER BY tens LIMIT 1)) = 1 FROM buyers u'),
  ('groups, tested for an outer row',
   'SELECT sum((SELECT count(DISTINCT tens) FROM <groups>
                WHERE tens = p.id / 10 AND p.id = ANY (ids))) = 39 * 4
    FROM products p WHERE id BETWEEN 10 AND 399'),
  ('groups, in WITH, read under two conditions',
   'WITH g AS NOT MATERIALIZED (TABLE <groups>)
    SELECT (SELECT others FROM g WHERE tens = 5 LIMIT 1) = ALL (
             SELECT others FROM g WHERE tens BETWEEN 5 AND 5 AND ids[1] > 0)');

CREATE VIEW trials (place, draw, settings, sql) AS
  SELECT place, draw, settings,
         replace(replace(p.sql, '<sample>', replace(d.sql, '<n>', '4')),
                 '<for u>', replace(d.sql, '<n>', '(4 + 0 * u.kind)'))
  FROM places p, draws d
  UNION ALL
  SELECT place, name, settings,
         replace(replace(sql, '<offers>', 'offers_to_' || name), '<test>', 'ids[1] / 2 % 2 = 0')
  FROM uses, unnest('{members,guests,clients}'::text[]) name
  UNION ALL
  SELECT place, name, '', replace(sql, '<groups>', name)
  FROM searches, unnest('{by_tens,over_tens}'::text[]) name
  UNION ALL
  SELECT 'column over rows without a key, tested and returned', source, '',
         format('WITH alike AS MATERIALIZED (SELECT kind FROM members)
                 SELECT bool_and(ids[1] / 2 %% 2 = 0) AND count(DISTINCT ids) = count(*)
                 FROM (SELECT ids FROM (
                         SELECT (SELECT reservoir_sample(id, 8) FROM products WHERE kind = u.kind) AS ids
                         FROM %s) q
                       WHERE ids[1] / 2 %% 2 = 0 OFFSET 0) passed', sql)
  FROM sources
  UNION ALL
  SELECT 'column over a derived table, repeated by a join', source, '',
         format('WITH numbered AS MATERIALIZED (SELECT id, kind FROM members)
                 SELECT count(DISTINCT ids) = 60 AND bool_and(ids = ids)
                 FROM (SELECT (SELECT reservoir_sample(id, 8) FROM products WHERE kind = u.kind %% 2) AS ids
                       FROM %s) q, buyers', sql)
  FROM keyed_sources
  UNION ALL VALUES
  ('view, with an outer row''s key', 'series', '',
   'SELECT count(DISTINCT ARRAY(SELECT sample_series FROM series_by_kind v WHERE v.kind = u.kind)) = 2
    FROM buyers u'),
  ('result used twice', 'VITTER', '', 'SELECT ids = ids FROM (SELECT ARRAY(TABLE scanned) AS ids) q'),
  ('view, used twice', 'VITTER', '', 'SELECT ids = ids FROM scanned_in_subquery'),
  ('two calls', 'VITTER', '', 'SELECT ARRAY(TABLE scanned) <> ARRAY(TABLE scanned)'),
  ('WITH, read twice', 'VITTER', '',
   'WITH s AS NOT MATERIALIZED (TABLE scanned) SELECT count(*) = 4 FROM s a JOIN s b USING (id)'),
  ('EXISTS of each partition', 'VITTER', '',
   'SELECT count(*) = 2 FROM stock s WHERE product <= 200
    GROUP BY product, EXISTS (SELECT FROM scanned p WHERE p.id % 200 + 1 = s.product)
    ORDER BY 1 LIMIT 1'),
  ('view, mentioned twice', 'sample', '', 'SELECT a.ids <> b.ids FROM in_subquery a, in_subquery b'),
  ('view, with two equal columns', 'sample', '', 'SELECT a <> b FROM two_alike'),
  ('view, with two columns, each used twice', 'sample', '',
   'SELECT a = a AND b = b AND a[1] % 2 = 0 AND b[1] % 2 = 1 FROM two_unlike'),
  ('view with a subquery for n, tested', 'sample', '',
   'SELECT bool_and(ids[1] % 2 = 0) FROM sized_by_subquery WHERE ids[1] % 2 = 0'),
  ('column, beyond work_mem', 'sample', 'SET work_mem = 64; SET enable_nestloop = off;',
   'SELECT bool_and(ids[1] % 2 = 0) AND count(DISTINCT ids) = count(*)
    FROM (SELECT ids FROM (SELECT (SELECT reservoir_sample(id, 40) FROM products WHERE id > -r.id) AS ids, id
                           FROM ranked r WHERE id <= 600) q
          WHERE ids[1] % 2 = 0 ORDER BY -id LIMIT 600) sorted'),
  ('groups, beyond work_mem', 'sample', 'SET work_mem = 64;',
   'SELECT count(DISTINCT ids) = 1250 FROM (VALUES (1), (2)) v(step), LATERAL (
      SELECT ids FROM (SELECT (id - 1) / 4 AS four, reservoir_sample(id, 2) AS ids FROM ranked GROUP BY 1) g
      WHERE four > -step OFFSET 0) l'),
  ('groups, of grouping sets', 'sample', '',
   'SELECT count(DISTINCT ids) = 5 FROM buyers u, LATERAL (
      SELECT ids FROM (SELECT kind, reservoir_sample(id, 8) AS ids FROM products
                       GROUP BY GROUPING SETS (kind, (kind, id > -1), ())) g
      WHERE coalesce(kind, 0) > -u.id OFFSET 0) l'),
  ('column of rows that are inserted', 'sample', '',
   'WITH added AS (INSERT INTO offers_to_guests (id, kind) VALUES (0, 1), (0, 1), (0, 1) RETURNING ids a, ids b)
    SELECT bool_and(a = b) AND count(DISTINCT a) = 3 FROM added'),
  ('column of rows whose key is updated', 'sample', '',
   'WITH changed AS (UPDATE offers_to_members SET id = id + 100, visits = ids[1] WHERE ids[1] > 0
                     RETURNING *)
    SELECT bool_and(visits = ids[1]) AND count(DISTINCT ids) = 60 FROM changed'),
  ('column, in a queue', 'sample', '',
   'WITH taken AS (
      UPDATE members SET visits = 1 WHERE id = (
        SELECT id FROM offers_to_members WHERE ids IS NOT NULL ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
      RETURNING id)
    SELECT array_agg(id) = ''{1}'' FROM taken'),
  ('column of an outer join, in WITH, read twice', 'sample', '',
   'WITH g AS NOT MATERIALIZED (SELECT b.kind FROM buyers b LEFT JOIN outer_joined j ON b.kind = -j.ids[1])
    SELECT count(*) = 144 FROM g x, g y'),
  ('lateral subquery, in WITH, read twice', 'sample', '',
   'WITH g AS NOT MATERIALIZED (
      SELECT u.id, u.kind, l.* FROM buyers u, LATERAL (
        SELECT u.kind AS own, (SELECT reservoir_sample(id, 4) FROM products WHERE kind = u.kind) AS ids
        FROM products WHERE id < 4 OFFSET 0) l)
    SELECT bool_and(a.kind = a.own AND b.kind = b.own AND a.ids || b.ids IS NOT NULL)
    FROM g a LEFT JOIN g b ON true'),
  ('equal calls, in WITH, read twice', 'sample', '',
   'WITH g AS NOT MATERIALIZED (SELECT reservoir_sample(id, 4) a, reservoir_sample(id, 4) b FROM products)
    SELECT x.a = y.b FROM g x, g y'),
  ('WITH for each outer row, read twice', 'sample', '',
   'SELECT count(DISTINCT (
      WITH g AS NOT MATERIALIZED (SELECT reservoir_sample(id, 4) AS ids FROM products WHERE kind = u.kind)
      SELECT ids FROM g a JOIN g b USING (ids))) = 12
    FROM buyers u'),
  ('result used twice, of a WITH query for each outer row', 'sample', '',
   'SELECT bool_and(a = b) AND count(DISTINCT a) = 12 FROM buyers u, LATERAL (
      WITH own AS MATERIALIZED (SELECT id FROM products WHERE kind = u.kind)
      SELECT ids AS a, ids AS b FROM (SELECT (SELECT reservoir_sample(id, 4) FROM own) AS ids) q) l'),
  ('input that changes with a recursion', 'sample', '',
   'WITH RECURSIVE r (step) AS (
      SELECT 1 UNION ALL (
        WITH previous AS MATERIALIZED (TABLE r)
        SELECT ids[1] + 1 FROM (SELECT reservoir_sample(step, 1) AS ids FROM previous) g
        WHERE ids[1] < (SELECT 4)))
    SELECT array_agg(step) = ''{1,2,3,4}'' FROM (TABLE r LIMIT 10) steps'),
  ('frames of rows, by an outer range', 'sample', '',
   'SELECT bool_and(ids[1] = l.id) FROM buyers u, LATERAL (
      SELECT * FROM (SELECT id, kind, reservoir_sample(id, 1) OVER (PARTITION BY kind ROWS CURRENT ROW) AS ids
                     FROM products) w
      WHERE kind >= u.kind OFFSET 0) l'),
  ('groups, sorted by what fails outside HAVING', 'sample', '',
   'SELECT count(DISTINCT (
      SELECT ids FROM (SELECT kind, reservoir_sample(id, 4) AS ids FROM products
                       GROUP BY kind HAVING min(kind) > 0 ORDER BY 1 / kind) g
      WHERE kind >= u.kind)) = 1
    FROM buyers u'),
  ('groups, beside a subquery that would fail', 'sample', '',
   'SELECT count(DISTINCT ids) = 2 FROM buyers, by_kind g
    WHERE g.kind >= 0 OR g.kind = (SELECT id FROM buyers)'),
  ('IN, with several operands for one outer row', 'sample', '',
   'WITH g AS NOT MATERIALIZED (
      SELECT FROM members u, generate_series(1, 4) x
      WHERE x < 0 OR x IN (SELECT unnest(reservoir_sample(id, 2)) FROM products WHERE id <= 4 + 0 * u.kind))
    SELECT (SELECT count(*) FROM g) = (SELECT count(*) FROM g)'),
  ('column of rows that an outer join leaves unmatched', 'sample', '',
   'SELECT bool_and(a = b) AND count(DISTINCT a) = 12 FROM (
      SELECT ids AS a, ids AS b FROM (
        SELECT (SELECT reservoir_sample(id, 8) FROM products WHERE kind = coalesce(r.id, 0)) AS ids
        FROM members m LEFT JOIN ranked r ON r.id = m.id AND r.id < 0 WHERE m.id <= 12) q
      OFFSET 0) used'),
  ('column of a join, beside a condition that does not filter it', 'sample', '',
   'SELECT bool_and(a = b) AND count(DISTINCT a) = 3 FROM (
      SELECT ids AS a, ids AS b FROM (
        SELECT r.id, u.kind, (SELECT reservoir_sample(id, 8) FROM products WHERE kind = u.kind) AS ids
        FROM members u, ranked r WHERE u.id = 1 AND r.id <= 3) q
      LEFT JOIN buyers v ON q.id = q.kind AND v.id = 1 OFFSET 0) used'),
  ('column of rows that change with an outer row', 'sample', '',
   'SELECT count(DISTINCT (
      SELECT ids || ids FROM (SELECT (SELECT reservoir_sample(id, 8) FROM products WHERE kind = z) AS ids
                              FROM generate_series(0, u.id) z) q LIMIT 1)) = 12
    FROM buyers u'),
  ('view, with an outer row''s key and a subquery', 'series', '',
   'SELECT count(DISTINCT ARRAY(SELECT sample_series FROM series_by_kind v
                                WHERE v.kind = u.kind AND v.kind < (SELECT 5))) = 2
    FROM buyers u'),
  ('groups, mentioned twice', 'sample', '',
   'SELECT bool_and(a.ids <> b.ids) FROM by_kind a JOIN by_kind b USING (kind)'),
  ('groups, in WITH, written there', 'sample', '',
   'WITH g AS NOT MATERIALIZED (
      SELECT kind, reservoir_sample(id, 4) AS ids, reservoir_sample(-id, 4) AS others
      FROM products GROUP BY kind)
    SELECT a.others = b.others FROM g a, g b WHERE a.kind = 1 AND b.kind > 0 AND b.ids[1] > 0'),
  ('groups, of rows that change with the outer row', 'sample', '',
   'SELECT bool_and(u.id = ALL (
      WITH own AS MATERIALIZED (SELECT u.id, kind FROM products)
      SELECT ids[1] FROM (SELECT kind, reservoir_sample(id, 4) AS ids FROM own GROUP BY kind) g
      WHERE g.kind <= u.id))
    FROM buyers u'),
  ('groups, of a WITH query, by an outer key', 'sample', '',
   'WITH own AS MATERIALIZED (TABLE products)
    SELECT count(DISTINCT (
      SELECT ids FROM (SELECT kind, reservoir_sample(id, 4) AS ids FROM own GROUP BY kind) g
      WHERE g.kind = u.kind)) = 2
    FROM buyers u'),
  ('column of a join, used twice', 'sample', '',
   'SELECT bool_and(a = b) AND count(DISTINCT a) = 60
    FROM (SELECT ids AS a, ids AS b FROM of_a_join OFFSET 0) q'),
  ('column of a join, tested and returned', 'sample', '',
   'SELECT bool_and(ids[1] > 0) AND count(DISTINCT ids) = 60 FROM of_a_join WHERE ids[1] > 0'),
  ('column, used in a lateral subquery', 'sample', '',
   'SELECT bool_and(one = ids[1])
    FROM offers_to_guests, LATERAL (SELECT unnest(ids) AS one LIMIT 1) l'),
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
