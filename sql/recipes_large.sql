-- The recipes give what docs/recipes.md says.  Their SQL is read from that page.
\getenv checkout PG_ABS_SRCDIR
\set path :checkout '/docs/recipes.md'
\set page `cat :'path'`

CREATE SCHEMA recipes;
SET search_path = recipes, public;
SET max_parallel_workers_per_gather = 0;
SET vitter_tsm.debug_seed = 1;
SELECT setseed(0);

CREATE TABLE statements AS
SELECT split_part(section, E'\n', 1) AS heading, statement[1] AS statement,
       row_number() OVER (PARTITION BY section ORDER BY b, s) AS number, false AS used
FROM string_to_table(:'page', E'\n## ') section,
     regexp_matches(section, '```sql\n([^`]*)```', 'g') WITH ORDINALITY AS blocks(block, b),
     regexp_matches(block[1], '([^;]+);', 'g') WITH ORDINALITY AS parts(statement, s);

-- A statement, by its heading and its place under that.
CREATE FUNCTION recipe(title text, place int DEFAULT 1) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
  found_statement text;
BEGIN
  UPDATE statements SET used = true WHERE heading = title AND number = place
    RETURNING statement INTO STRICT found_statement;
  RETURN found_statement;
END $$;

-- Puts the rows of so many runs of a query in the table "result".
CREATE PROCEDURE run(query text, runs int DEFAULT 1) LANGUAGE plpgsql
SET client_min_messages = warning AS $$
BEGIN
  DROP TABLE IF EXISTS result;
  EXECUTE format('CREATE TABLE result AS SELECT 0 AS run, * FROM (%s) q LIMIT 0', query);
  FOR run IN 1..runs LOOP
    EXECUTE format('INSERT INTO result SELECT %s, * FROM (%s) q', run, query);
  END LOOP;
END $$;

-- The README's table, with uneven regions.
CREATE TABLE orders (id bigint, region text, total numeric, placed date, note text);
CREATE PROCEDURE fill(size int) LANGUAGE sql AS $$
  TRUNCATE orders;
  INSERT INTO orders
  SELECT id, CASE WHEN id <= 2 THEN 'west' WHEN id <= 152 THEN 'east'
                  WHEN id % 3 = 0 THEN 'south' ELSE 'north' END,
         id % 997 + 0.5, current_date - id % 365, 'order ' || id
  FROM generate_series(1, size) id;
  ANALYZE orders;
$$;
CALL fill(10000);

-- How many rows the result has, how many differ, and how many are no orders.
CREATE FUNCTION summary(OUT rows bigint, OUT different bigint, OUT strangers bigint)
LANGUAGE plpgsql AS $$
BEGIN
  SELECT count(*), count(DISTINCT r.id), count(*) - count(o.id)
    INTO rows, different, strangers
  FROM result r LEFT JOIN orders o USING (id, region, total, placed, note);
END $$;

-- Do the ids fall evenly into tenths of the 10,000 orders?
CREATE FUNCTION are_even(ids bigint[]) RETURNS boolean LANGUAGE sql AS $$
  SELECT fits(array_agg((SELECT count(*) FROM unnest(ids) id WHERE (id - 1) / 1000 = tenth)),
              array_agg(1::float8))
  FROM generate_series(0, 9) tenth
$$;

-- That check notices the bias of a LIMIT after a sample.
SELECT are_even(ARRAY(SELECT id FROM orders TABLESAMPLE VITTER(1100) LIMIT 1000));

CALL run(recipe('A random row'));
SELECT * FROM summary();

CALL run(recipe('n rows that match a filter', 1));
SELECT *, (SELECT min(total) > 100 FROM result) AS match FROM summary();
CALL run(recipe('n rows that match a filter', 2));
SELECT *, (SELECT max(total) < 996 FROM result) AS match FROM summary();

-- A group with fewer than n rows comes whole.
CALL run(recipe('n rows from each group', 1));
SELECT * FROM summary();
SELECT region, count(*) FROM result GROUP BY 1 ORDER BY 1;
CALL run(recipe('n rows from each group', 2));
SELECT * FROM summary();
SELECT region, count(*) FROM result GROUP BY 1 ORDER BY 1;

-- Shares are rounded to the nearest row, halves up; or up, with ceil.
CALL run(recipe('A fraction of each group'));
SELECT * FROM summary();
SELECT region, count(*) AS population, count(result.id) AS sampled
FROM orders LEFT JOIN result USING (region, id) GROUP BY 1 ORDER BY 1;
CALL run(replace(recipe('A fraction of each group'), 'round', 'ceil'));
SELECT region, count(*) FROM result GROUP BY 1 ORDER BY 1;

-- 1,000 independent draws from 10,000 have 952 different rows, give or take 6.5.
CALL run(recipe('Rows with replacement'));
SELECT rows, abs(different - 952) < 32 AS repeats, strangers,
       are_even(ARRAY(SELECT id FROM result))
FROM summary();

-- Each of 20 auditors gets a row in each of 20 runs.  400 independent draws
-- from 10,000, or from the two regions, repeat about 8 rows.
SELECT recipe('A random row for each outer row', 1) AS statement \gset
:statement;
ANALYZE auditors;
CREATE FUNCTION picks(OUT rows bigint, OUT pairs bigint, OUT independent boolean)
LANGUAGE plpgsql AS $$
BEGIN
  SELECT count(*), count(DISTINCT (run, auditor)), count(DISTINCT order_id) > 370
    INTO rows, pairs, independent FROM result;
END $$;
CALL run(recipe('A random row for each outer row', 2), 20);
SELECT *, are_even(ARRAY(SELECT order_id FROM result)) FROM picks();
CALL run(replace(recipe('A random row for each outer row', 2), ' + (SELECT random())', ''), 20);
SELECT count(DISTINCT (auditor, order_id)) AS the_same_in_every_run FROM result;

CALL run(recipe('A random row for each outer row', 3), 20);
SELECT * FROM picks();
SET vitter_tsm.random_order = always;
SELECT outcome_of(recipe('A random row for each outer row', 3));
CALL run(recipe('A random row for each outer row', 3), 20);
SELECT * FROM picks();
SELECT count(*) AS in_own_region
FROM result JOIN auditors a ON a.id = auditor JOIN orders o ON o.id = order_id
WHERE o.region = a.region;
RESET vitter_tsm.random_order;

-- The trap that the page warns of.
CALL run(replace(recipe('A random row for each outer row', 3), ' AND a.id IS NOT NULL', ''));
SELECT count(*), count(DISTINCT order_id) FROM result;

-- Dealing repeats no row within a run, and the first auditor's is not an early one.
CALL run(recipe('A random row for each outer row', 4), 100);
SELECT count(*), count(DISTINCT (run, auditor)) AS pairs,
       count(DISTINCT (run, order_id)) AS different,
       are_even(array_agg(order_id) FILTER (WHERE auditor = 1))
FROM result;

-- The stated error is the one that the estimates really have, less the
-- correction.  The root mean square of 200 normal variates is 1, give or take 0.05.
CALL run(recipe('An estimate with its standard error'), 200);
SELECT abs(sqrt(avg(((avg - truth) / (standard_error * sqrt(1 - 1000 / 10000.0))) ^ 2)) - 1)
       < 0.25 AS calibrated
FROM result, (SELECT avg(total) AS truth FROM orders) whole;

-- Pages hold every row once, though rows come, go and move between them.
CALL fill(200);
SELECT recipe('Paging through one shuffle', 1) AS statement \gset
:statement;
CALL run(recipe('Paging through one shuffle', 2));
CREATE TABLE shown AS SELECT id FROM result;
DO $$
DECLARE
  last_id bigint;
BEGIN
  LOOP
    SELECT id INTO last_id FROM result ORDER BY ctid DESC LIMIT 1;
    EXIT WHEN last_id IS NULL;
    DELETE FROM orders WHERE id = last_id;
    UPDATE orders SET total = 0 WHERE id % 2 = 0;
    INSERT INTO orders VALUES (1000 + last_id);
    CALL run(replace(recipe('Paging through one shuffle', 3), '42', last_id::text));
    INSERT INTO shown SELECT id FROM result;
  END LOOP;
END $$;
SELECT count(*) FILTER (WHERE id <= 200) AS original_rows,
       count(*) - count(DISTINCT id) AS repeated
FROM shown;

-- In a larger table, neither page takes a scan.
CALL fill(30000);
SELECT stable_ways(recipe('Paging through one shuffle', page)) FROM generate_series(2, 3) page;

-- Nor does the sample of related tables, which has every line of its orders.
SELECT string_agg(recipe('The same sample in related tables', step), ';') AS statement
FROM generate_series(1, 2) step \gset
:statement;
CALL run(recipe('The same sample in related tables', 3));
ALTER TABLE result RENAME TO sampled_orders;
CALL run(recipe('The same sample in related tables', 4));
SELECT count(*) = 3 * count(DISTINCT id) AS all_lines, count(*) > 30 AS some,
       count(*) FILTER (WHERE id IS NULL OR order_id IS NULL) AS unmatched
FROM sampled_orders FULL JOIN result ON order_id = id;
SELECT stable_ways(recipe('The same sample in related tables', step)) FROM generate_series(3, 4) step;

-- The stored shuffle has 1,000 places, and its early ones favour no rows.
CALL fill(10000);
SELECT recipe('Paging through one shuffle', 4) AS statement \gset
:statement;
SELECT min(place), max(place), count(DISTINCT id),
       are_even(array_agg(id) FILTER (WHERE place <= 200))
FROM feed;
CALL run(recipe('Paging through one shuffle', 5));
SELECT ARRAY(SELECT id FROM result ORDER BY ctid)
     = ARRAY(SELECT id FROM feed ORDER BY place OFFSET 20 LIMIT 20) AS second_page;

-- The small database has every line of its orders, and no other.
SELECT string_agg(recipe('A test database', step), ';') AS statement
FROM generate_series(1, 5) step \gset
:statement;
SELECT count(*) AS lines, count(DISTINCT id) AS orders,
       count(*) FILTER (WHERE id IS NULL OR order_id IS NULL) AS unmatched
FROM small.orders FULL JOIN small.order_lines ON order_id = id;

-- The merged days' median is near that of all their rows: its rank is a half,
-- give or take 0.031.  Other days have larger totals.
UPDATE orders SET total = total + 1000 WHERE placed <= current_date - 30;
SELECT recipe('Daily samples, rolled up', 1) AS statement \gset
:statement;
CALL run(recipe('Daily samples, rolled up', 2));
SELECT abs(avg((total < median_of_30_days)::int) - 0.5) < 0.16 AS near_the_median
FROM orders, result WHERE placed > current_date - 30;

-- A seed gives one set while the table stands.
CALL run(recipe('A repeatable test set', 1), 2);
SELECT count(*), count(DISTINCT id) FROM result;

-- The values split the rows one to nine, evenly.
SELECT string_agg(recipe('A repeatable test set', step), ';') AS statement
FROM generate_series(2, 3) step \gset
:statement;
CREATE VIEW sides AS
SELECT id, true AS is_test FROM test_set UNION ALL SELECT id, false FROM training_set;
SELECT count(*), count(DISTINCT id) AS different,
       fits(ARRAY[count(*) FILTER (WHERE is_test), count(*) FILTER (WHERE NOT is_test)], '{1,9}'),
       are_even(array_agg(id) FILTER (WHERE is_test))
FROM sides;

-- Deleting one of the 1,000 smallest values keeps the other 999.
CREATE TABLE earlier AS TABLE sides;
CALL run(recipe('A repeatable test set', 4));
ALTER TABLE result RENAME TO smallest;
DELETE FROM orders WHERE id = (SELECT min(id) FROM smallest);
CALL run(recipe('A repeatable test set', 4));
SELECT count(*), count(smallest.id) AS kept FROM result LEFT JOIN smallest USING (id);

-- No row changes sides, whatever happens to the table.
DELETE FROM orders WHERE id % 7 = 0;
UPDATE orders SET total = 0 WHERE id % 2 = 0;
INSERT INTO orders SELECT generate_series(10001, 12000);
VACUUM FULL orders;
SELECT count(*) > 8000 AS survivors,
       count(*) FILTER (WHERE sides.is_test <> earlier.is_test) AS changed_sides
FROM sides JOIN earlier USING (id);

-- The page has no statement that was not tried.
SELECT heading, number FROM statements WHERE NOT used;

SET client_min_messages = warning;
DROP SCHEMA recipes, small CASCADE;
