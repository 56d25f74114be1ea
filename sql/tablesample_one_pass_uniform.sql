-- One pass makes every subset equally likely: here all 35 of 3 from 7 rows,
-- which lie 1, 4 and 2 to a partition.
CREATE ACCESS METHOD other TYPE TABLE HANDLER heap_tableam_handler;
CREATE TABLE seven (rank int) PARTITION BY RANGE (rank);
CREATE TABLE seven_low PARTITION OF seven FOR VALUES FROM (1) TO (2);
CREATE TABLE seven_other PARTITION OF seven FOR VALUES FROM (2) TO (6) USING other;
CREATE TABLE seven_high PARTITION OF seven DEFAULT;
INSERT INTO seven SELECT generate_series(1, 7);

SELECT FROM setseed(0);
SELECT subsets_are_uniform('SELECT rank FROM seven TABLESAMPLE VITTER(3)', 7, 3, 3500) AS vitter,
       -- As if the middle partition were a little more likely.
       subsets_are_uniform('SELECT rank FROM seven
         ORDER BY random() * CASE WHEN rank BETWEEN 2 AND 5 THEN 0.8 ELSE 1 END
         LIMIT 3', 7, 3, 3500) AS planted;

-- The same for a clause that is found during planning.  WHERE prunes the first
-- partition, whose row is still drawn as often: it is when only two come back.
CREATE FUNCTION three() RETURNS SETOF seven LANGUAGE sql STABLE
  AS 'SELECT * FROM seven TABLESAMPLE VITTER(3)';
CREATE FUNCTION without_first(rest int[]) RETURNS SETOF int LANGUAGE sql
  AS 'SELECT unnest(rest) UNION ALL SELECT 1 WHERE cardinality(rest) = 2';
SELECT plan_has('SELECT rank FROM three()', '{"Custom Plan Provider": "One Pass"}') AS late,
       subsets_are_uniform('SELECT without_first(ARRAY(
         SELECT rank FROM three() WHERE rank > 1))', 7, 3, 1400) AS vitter,
       -- As if the pruned partition were half as likely.
       subsets_are_uniform('SELECT without_first(ARRAY(SELECT rank FROM (
         SELECT rank FROM seven ORDER BY random() * CASE rank WHEN 1 THEN 2 ELSE 1 END
         LIMIT 3) s WHERE rank > 1))', 7, 3, 1400) AS planted;

DROP FUNCTION three, without_first;
DROP TABLE seven;
DROP ACCESS METHOD other;
