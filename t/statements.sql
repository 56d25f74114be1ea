-- Statements that gave right answers in 1.0, over every kind of view that draws.
-- Each view has 1,000 rows: an id, and two of its 40 helpers.
CREATE TABLE tasks (id int PRIMARY KEY, batch int);
CREATE TABLE batches (batch int PRIMARY KEY);
INSERT INTO tasks SELECT id, id % 500 FROM generate_series(1, 1000) id;
INSERT INTO batches SELECT generate_series(0, 499);
CREATE TABLE loose_tasks AS TABLE tasks;
CREATE TABLE split_tasks (LIKE tasks) PARTITION BY LIST ((id % 2));
CREATE TABLE even_tasks PARTITION OF split_tasks FOR VALUES IN (0);
CREATE TABLE odd_tasks PARTITION OF split_tasks FOR VALUES IN (1);
INSERT INTO split_tasks TABLE tasks;
CREATE TABLE helpers AS SELECT id, id % 1000 + 1 AS task FROM generate_series(1, 40000) id;
CREATE TABLE urgent AS SELECT task, 0 AS helped FROM generate_series(1, 5) task;
CREATE INDEX ON helpers (task);
VACUUM ANALYZE tasks, batches, loose_tasks, split_tasks, helpers, urgent;

CREATE VIEW keyed AS
  SELECT id, (SELECT reservoir_sample(h.id, 2) FROM helpers h WHERE task = t.id) AS ids FROM tasks t;
CREATE VIEW unkeyed AS
  SELECT id, ARRAY(SELECT unnest(reservoir_sample_weighted(h.id, 1, 2))
                   FROM helpers h WHERE task = t.id) AS ids
  FROM loose_tasks t;
CREATE VIEW joined AS
  SELECT id, (SELECT reservoir_sample(h.id, 2) FROM helpers h WHERE task = t.id) AS ids
  FROM tasks t JOIN batches USING (batch);
CREATE VIEW stacked AS SELECT * FROM keyed WHERE id <= 500 UNION ALL SELECT * FROM unkeyed WHERE id > 500;
CREATE VIEW beside AS
  SELECT id, ids
  FROM tasks t, LATERAL (SELECT reservoir_sample(h.id, 2) AS ids FROM helpers h WHERE task = t.id) l;
CREATE VIEW grouped AS SELECT task AS id, reservoir_sample(id, 2) AS ids FROM helpers GROUP BY task;
CREATE VIEW windowed AS
  SELECT DISTINCT ON (task) task AS id, reservoir_sample(id, 2) OVER (PARTITION BY task) AS ids
  FROM helpers;

-- Each counts ten helpers.
CREATE TABLE readings (reading text, sql text);
INSERT INTO readings VALUES
  ('joined to a few rows', 'SELECT sum(cardinality(ids)) FROM urgent JOIN <view> ON id = task'),
  ('outer joined', 'SELECT sum(cardinality(ids)) FROM urgent LEFT JOIN <view> ON id = task'),
  ('joined and tested',
   'SELECT sum(cardinality(ids)) FROM urgent JOIN <view> ON id = task WHERE ids IS NOT NULL'),
  ('joined and used twice',
   'SELECT sum(least(cardinality(ids), array_length(ids, 1))) FROM urgent JOIN <view> ON id = task'),
  ('joined and unnested', 'SELECT count(*) FROM urgent JOIN <view> ON id = task, unnest(ids)'),
  ('by keys', 'SELECT sum(cardinality(ids)) FROM <view> WHERE id <= 5'),
  ('by keys, tested', 'SELECT sum(cardinality(ids)) FROM <view> WHERE id <= 5 AND cardinality(ids) = 2'),
  ('by IN', 'SELECT sum(cardinality(ids)) FROM <view> WHERE id IN (SELECT task FROM urgent)'),
  ('the first rows', 'SELECT sum(cardinality(ids)) FROM (TABLE <view> ORDER BY id LIMIT 5) first'),
  ('the first rows that pass',
   'SELECT sum(cardinality(ids)) FROM (SELECT * FROM <view> WHERE ids[1] > 0 ORDER BY id LIMIT 5) first'),
  ('its column unread', 'SELECT count(*) / 100 FROM <view>'),
  ('its column seldom read', 'SELECT sum(CASE WHEN id <= 5 THEN cardinality(ids) END) FROM <view>'),
  ('by an outer key', 'SELECT sum(cardinality((SELECT ids FROM <view> WHERE id = task))) FROM urgent'),
  ('from an outer key on',
   'SELECT sum(cardinality((SELECT ids FROM <view> WHERE id >= task ORDER BY id LIMIT 1))) FROM urgent'),
  ('by EXISTS',
   'SELECT 2 * count(*) FROM urgent
    WHERE task < 0 OR EXISTS (SELECT FROM <view> WHERE id = task AND ids IS NOT NULL)'),
  ('by LATERAL',
   'SELECT sum(cardinality(ids)) FROM urgent, LATERAL (SELECT ids FROM <view> WHERE id = task LIMIT 1) l'),
  ('in WITH, by an outer key',
   'WITH w AS (TABLE <view>) SELECT sum(cardinality((SELECT ids FROM w WHERE id = task))) FROM urgent'),
  ('in WITH, twice',
   'WITH w AS NOT MATERIALIZED (TABLE <view>)
    SELECT 3 * cardinality(a.ids) + 2 * cardinality(b.ids) FROM w a, w b WHERE a.id = 1 AND b.id = 2'),
  ('mentioned twice',
   'SELECT 3 * cardinality(a.ids) + 2 * cardinality(b.ids)
    FROM <view> a, <view> b WHERE a.id = 1 AND b.id = 2'),
  ('by IN, from an outer key on, in UPDATE',
   'WITH changed AS (
      UPDATE urgent SET helped = 2 WHERE task IN (SELECT id FROM <view> WHERE id >= task AND ids IS NOT NULL)
      RETURNING helped)
    SELECT sum(helped) FROM changed'),
  ('by EXISTS, from partitions',
   'SELECT 2 * sum(EXISTS (SELECT FROM <view> v WHERE v.id = p.id AND ids IS NOT NULL)::int)
    FROM split_tasks p JOIN urgent ON task = p.id'),
  ('in UPDATE',
   'WITH changed AS (UPDATE urgent SET helped = cardinality(ids) FROM <view> WHERE id = task RETURNING helped)
    SELECT sum(helped) FROM changed'),
  ('in a subquery of UPDATE',
   'WITH changed AS (UPDATE urgent SET helped = (SELECT cardinality(ids) FROM <view> WHERE id = task)
                     RETURNING helped)
    SELECT sum(helped) FROM changed');

CREATE VIEW statements (reading, view, sql) AS
  SELECT reading, view, translate(replace(sql, '<view>', view), E'\n', ' ')
  FROM readings, unnest('{keyed,unkeyed,joined,stacked,beside,grouped,windowed}'::text[]) view;
