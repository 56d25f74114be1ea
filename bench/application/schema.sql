-- The tables of queries.sql, for psql.  The comments hold where :items is a million.
-- h(i, salt, m) is a hash of i in 0..m-1, so every load is alike.  "Today" is 2026-01-01.
CREATE SCHEMA application;
SET search_path = application;
SET maintenance_work_mem = '512MB';

CREATE FUNCTION h(i bigint, salt int, m int) RETURNS int LANGUAGE sql IMMUTABLE PARALLEL SAFE
  RETURN ((hashint8extended(i, salt) & 2147483647) % m)::int;

CREATE UNLOGGED TABLE category AS SELECT i AS id, 'category ' || i AS name, i % 10 <> 0 AS enabled FROM generate_series(1, 50) i;
CREATE UNLOGGED TABLE notice AS SELECT i AS id, repeat(md5(i::text), 4) AS body, i % 4 <> 0 AS live, i % 3 AS audience,
  timestamp '2025-12-01' + i * interval '6 hours' AS starts, timestamp '2025-12-20' + i * interval '1 day' AS ends
  FROM generate_series(1, 60) i;
CREATE UNLOGGED TABLE job AS SELECT i AS id, timestamp '2026-01-01' - i * interval '1 minute' AS queued FROM generate_series(1, 500) i;
CREATE UNLOGGED TABLE label AS SELECT i AS id, 'label ' || i AS name, 2000000 / i AS uses FROM generate_series(1, 2000) i;
CREATE UNLOGGED TABLE collection AS SELECT i AS id, 1 + i % 50 AS category_id, 'collection ' || i AS name, i % 7 <> 0 AS enabled,
  h(i, 1, 65536) - 32768 AS shuffle FROM generate_series(1, 2000) i;
CREATE UNLOGGED TABLE account AS SELECT i AS id, 'user ' || i AS name, md5(i::text) || '@example.org' AS email,
  h(i, 2, 100) < 2 AS supporter, h(i, 3, 100) < 95 AS active, repeat(md5(i::text), 3) AS bio FROM generate_series(1, 50000) i;

-- owner 1 has 30% of the items, owner 2 has 10%, the rest about 12 each; scattered.
-- collection 1 has 10% (one contiguous import), collection 2 has 2% (scattered), the rest about 440 each (scattered).
CREATE UNLOGGED TABLE item AS
SELECT i AS id,
       CASE WHEN h(i, 4, 10) < 3 THEN 1 WHEN h(i, 4, 10) = 3 THEN 2 ELSE 3 + h(i, 5, 49998) END AS owner_id,
       CASE WHEN i BETWEEN :items / 10 * 6 + 1 AND :items / 10 * 7 THEN 1 WHEN h(i, 6, 45) = 0 THEN 2 ELSE 3 + h(i, 7, 1998) END AS collection_id,
       1 + h(i, 8, 50) AS category_id,
       CASE WHEN i % 10 <> 1 THEN i - (i - 1) % 10 END AS parent_id,       -- 10% are roots
       i - (i - 1) % 10 AS thread_id,
       CASE WHEN h(i, 9, 100) < 60 THEN 0 WHEN h(i, 9, 100) < 90 THEN 1 WHEN h(i, 9, 100) < 98 THEN 2 ELSE 3 END AS status,
       h(i, 10, 3) AS priority, h(i, 11, 100) AS score, h(i, 12, 10) AS votes,
       h(i, 13, 100) < 90 AS visible, h(i, 14, 100) < 5 AS starred, h(i, 15, 100) < 1 AS pending,
       timestamp '2026-01-01' - (:items - i) * interval '158 seconds' AS created,   -- five years, in order
       CASE WHEN h(i, 16, 100) < 3 THEN timestamp '2025-12-01' END AS deleted,
       h(i, 17, 1000000) / 1e6::float8 AS shuffle,
       md5(i::text) AS digest,
       ARRAY['t' || h(i, 18, 10), 'u' || h(i, 19, 200)] AS tags,
       jsonb_build_object('lang', (ARRAY['en', 'en', 'fr', 'de', 'es'])[1 + h(i, 20, 5)], 'w', h(i, 21, 4000)) AS attrs,
       'item ' || i AS title,
       repeat('x', 20 + h(i, 22, 100)) AS body
FROM generate_series(1, :items) i;

CREATE UNLOGGED TABLE item_detail AS   -- one to one, 95% of the items
SELECT i AS item_id, 'maker ' || h(i, 23, 20) AS maker, h(i, 24, 10) < 9 AS usable, h(i, 25, 5000) AS size
FROM generate_series(1, :items) i WHERE h(i, 26, 100) < 95;
CREATE UNLOGGED TABLE item_label AS    -- many to many; labels 1..10 have 10% of the items each, the others about 500
SELECT i AS item_id, CASE k WHEN 1 THEN 1 + h(i, 27, 10) ELSE 11 + h(i, 28, 1990) END AS label_id
FROM generate_series(1, :items) i, generate_series(1, 2) k;
CREATE UNLOGGED TABLE event AS         -- one to many; account 7 made 1% of them
SELECT i AS id, 1 + h(i, 29, :items) AS item_id, CASE WHEN h(i, 30, 100) = 0 THEN 7 ELSE 8 + h(i, 31, 49993) END AS account_id,
       h(i, 32, 5) AS kind, h(i, 33, 100) < 2 AS gold, timestamp '2026-01-01' - (:items - i) * interval '1 minute' AS created
FROM generate_series(1, :items) i;
CREATE UNLOGGED TABLE claim AS SELECT i AS id, i * 4999 AS item_id, 1 + i % 50 AS account_id FROM generate_series(1, 200) i;
CREATE UNLOGGED TABLE subscriber AS    -- small, with no index; a third have a token
SELECT i AS id, CASE WHEN i % 3 = 0 THEN md5(i::text) END AS token, repeat('x', 350) AS profile
FROM generate_series(1, 26000) i;

ALTER TABLE category ADD PRIMARY KEY (id);   ALTER TABLE notice ADD PRIMARY KEY (id);
ALTER TABLE job ADD PRIMARY KEY (id);        ALTER TABLE label ADD PRIMARY KEY (id);
ALTER TABLE collection ADD PRIMARY KEY (id); ALTER TABLE account ADD PRIMARY KEY (id);
ALTER TABLE item ADD PRIMARY KEY (id);       ALTER TABLE item_detail ADD PRIMARY KEY (item_id);
ALTER TABLE item_label ADD PRIMARY KEY (item_id, label_id);
ALTER TABLE event ADD PRIMARY KEY (id);      ALTER TABLE claim ADD PRIMARY KEY (id);
CREATE INDEX ON collection (shuffle);
CREATE INDEX ON item (owner_id);
CREATE INDEX ON item (collection_id);
CREATE INDEX ON item (parent_id);
CREATE INDEX ON item (created);
CREATE INDEX ON item (shuffle);
CREATE UNIQUE INDEX ON item (digest);
CREATE INDEX ON item USING gin (tags);
CREATE INDEX item_pending_idx ON item (created) WHERE pending;
CREATE INDEX ON item_label (label_id);
CREATE INDEX ON event (item_id);
CREATE INDEX ON event (account_id);
CREATE UNIQUE INDEX ON claim (item_id);
ALTER TABLE item ADD FOREIGN KEY (owner_id) REFERENCES account, ADD FOREIGN KEY (category_id) REFERENCES category,
  ADD FOREIGN KEY (collection_id) REFERENCES collection,
  ALTER owner_id SET NOT NULL, ALTER category_id SET NOT NULL, ALTER collection_id SET NOT NULL;
VACUUM (FREEZE, ANALYZE) account, category, claim, collection, event, item, item_detail, item_label,
  job, label, notice, subscriber;
