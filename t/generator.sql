-- Random tables, queries and settings for Random Order.  setseed() fixes them.
CREATE FUNCTION below(bound int) RETURNS int
  LANGUAGE sql AS 'SELECT floor(random() * bound)::int';
CREATE FUNCTION one_of(VARIADIC choices text[]) RETURNS text
  LANGUAGE sql AS 'SELECT choices[1 + below(cardinality(choices))]';
CREATE FUNCTION maybe(percent int, words text) RETURNS text
  LANGUAGE sql AS $$SELECT CASE WHEN below(100) < percent THEN words ELSE '' END$$;

-- One table or a tree, with random indexes and a random history.
CREATE PROCEDURE build_table(name text) LANGUAGE plpgsql AS $build$
DECLARE
  shape text := one_of('single', 'single', 'single', 'HASH', 'RANGE', 'inherited');
  options text := format('WITH (fillfactor = %s, autovacuum_enabled = off)',
                         one_of('10', '30', '100'));
  size int := one_of('3', '40', '120', '120', '250', '250');
  fill text := $$INSERT INTO %s (id, ref, kind, label, tags, span)
    SELECT id, nullif(below(1 + below(150)), 7), nullif(below(7), 6), 'l' || below(30),
           ARRAY[below(6), below(6)], int4range(id %% 9, id %% 9 + below(4))
    FROM generate_series(%s, %s) id;$$;
  script text := 'CREATE TABLE @ (gone int, id int NOT NULL, ref int, kind int,
                                  label text, tags int[], span int4range) ';
BEGIN
  script := script || CASE shape
    WHEN 'HASH' THEN $$PARTITION BY HASH (id);
      CREATE TABLE @_a PARTITION OF @ FOR VALUES WITH (MODULUS 2, REMAINDER 0) #;
      CREATE TABLE @_b PARTITION OF @ FOR VALUES WITH (MODULUS 2, REMAINDER 1) #;
      ALTER TABLE @ DROP gone;$$
    WHEN 'RANGE' THEN $$PARTITION BY RANGE (id);
      CREATE TABLE @_a PARTITION OF @ FOR VALUES FROM (0) TO (30) #;
      CREATE TABLE @_b PARTITION OF @ DEFAULT PARTITION BY RANGE (id);
      ALTER TABLE @ DROP gone;
      CREATE TABLE @_c PARTITION OF @_b FOR VALUES FROM (30) TO (90) #;
      CREATE TABLE @_d PARTITION OF @_b DEFAULT #;$$
    WHEN 'inherited' THEN $$#; ALTER TABLE @ DROP gone;
      CREATE TABLE @_a (extra int) INHERITS (@) #;$$ || format(fill, '@_a', 1, 40)
    ELSE '#; ALTER TABLE @ DROP gone;' END;
  script := script || format(fill, '@', 1, size)
    || one_of('ALTER TABLE @ ADD PRIMARY KEY (id);', 'ALTER TABLE @ ADD PRIMARY KEY (id);',
              'ALTER TABLE @ ADD PRIMARY KEY (id);', 'CREATE UNIQUE INDEX ON @ (id DESC);',
              format(fill, '@', 1, 9))
    || maybe(60, 'CREATE INDEX ON @ (ref);')
    || maybe(70, one_of('CREATE INDEX ON @ (kind);', 'CREATE INDEX ON @ (kind, ref);',
                        'CREATE INDEX ON @ USING hash (kind);',
                        'CREATE INDEX ON @ USING brin (kind) WITH (pages_per_range = 1);',
                        'CREATE INDEX ON @ (ref) WHERE kind < 3;'))
    || maybe(50, one_of('CREATE INDEX ON @ (label);', 'CREATE INDEX ON @ USING spgist (label);'))
    || maybe(50, 'CREATE INDEX ON @ USING gin (tags);')
    || maybe(50, 'CREATE INDEX ON @ USING gist (span);')
    || maybe(70, 'ANALYZE @;')
    || maybe(40, 'DELETE FROM @ WHERE id % 5 = 0;')
    || maybe(40, 'UPDATE @ SET kind = 5 - kind WHERE id % 3 = 0;')
    || maybe(40, 'UPDATE @ SET kind = kind WHERE id % 2 = 0;')
    || maybe(20, 'ALTER TABLE @ ADD later int DEFAULT 7;');
  EXECUTE replace(replace(script, '@', name), '#', options);
END $build$;

-- In the pieces of a query, @ is a row of a table, ^ a row of an earlier one,
-- # any table, and ? a number from outside the query.
CREATE FUNCTION fill_in(piece text, alias text, earlier text DEFAULT '')
RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  WHILE piece ~ '#' LOOP
    piece := regexp_replace(piece, '#', 't' || below(3));
  END LOOP;
  RETURN replace(regexp_replace(piece, '@(?!>)', alias, 'g'), '^', earlier);
END $$;

CREATE FUNCTION any_filter() RETURNS text LANGUAGE sql AS $f$
  SELECT one_of(
    '@.kind = ?', '@.kind < 3', '@.kind IS NULL', '@.kind = nullif(?, 2)',
    '@.kind IN (1, ?, NULL)', '@.kind = ANY (ARRAY[?, ?, 4])', '@.id > 20 * ?',
    '@.id % 7 = ?', '@.id + 0 < ?', '@.ref < 30', '@.kind = 1 AND @.ref < 60',
    '(@.kind = ? OR @.ref = 3)', '(@.kind, @.ref) > (?, 20)', $$@.label = 'l' || ?$$,
    $$@.label LIKE 'l1%'$$, '@.tags @> ARRAY[?]', '@.tags && ARRAY[1, 2]',
    '@.span @> (? + 0)', '? <> 2', 'pg_backend_pid() > ?', '@.id < (SELECT 90 + ?)',
    '@.ref > (SELECT min(id) FROM # WHERE kind = ?)',
    '@.id NOT IN (SELECT id FROM # WHERE kind = ?)',
    '(@.kind = 0 OR @.id IN (SELECT ref FROM # WHERE kind = ?))',
    '(@.kind = 0 OR EXISTS (SELECT FROM # e WHERE e.ref = @.id AND e.kind <> ?))',
    '(SELECT count(*) FROM # e WHERE e.id = @.ref) > 0',
    'EXISTS (SELECT FROM # e WHERE e.ref = @.id)',
    'EXISTS (SELECT FROM # e JOIN # f ON f.id = e.ref WHERE e.id = @.ref AND f.kind <> ?)',
    'NOT EXISTS (SELECT FROM # e WHERE e.ref = @.id AND e.kind = ?)',
    '@.ref IN (SELECT id FROM # WHERE kind <> ?)', '@.id IN (SELECT id FROM shared)')
$f$;

-- Each gives a relation @ with the columns id, ref and kind.
CREATE FUNCTION any_join() RETURNS text LANGUAGE sql AS $f$
  SELECT one_of(' JOIN ', ' JOIN ', ' LEFT JOIN ', ' LEFT JOIN ') || CASE
    WHEN below(100) < 45 THEN
      '# @ ON ' || one_of('@.id = ^.ref', '@.id = ^.ref', '@.id = ^.id', '@.ref = ^.id')
        || maybe(30, ' AND ' || any_filter())
        || maybe(15, one_of(' AND @.kind <> ^.kind', ' AND ^.kind > 1', ' AND false'))
    WHEN below(100) < 55 THEN one_of(
      '(SELECT id, coalesce(ref, 0) AS ref, 1 AS kind FROM #)',
      '(SELECT id, ref, coalesce(id IN (SELECT ref FROM # WHERE kind = ?), false)::int AS kind
        FROM #)',
      '(SELECT e.id, f.ref, coalesce(f.kind, ?) AS kind FROM # e LEFT JOIN # f ON f.id = e.ref)',
      '(SELECT e.id, f.ref, f.kind FROM # e JOIN # f ON f.id = e.ref)',
      '(SELECT id, e.ref, f.kind FROM # e FULL JOIN # f USING (id))',
      '(SELECT ref AS id, min(id) AS ref, count(*)::int AS kind FROM # GROUP BY 1)',
      '(SELECT ref AS id, min(id) AS ref, ? AS kind FROM # GROUP BY ROLLUP (1))',
      '(SELECT DISTINCT ON (1) ref AS id, id AS ref, kind FROM # ORDER BY 1, 2, 3)',
      '(SELECT id, ref, kind FROM # UNION ALL SELECT ref, id, ? FROM #)',
      '(SELECT id, 1 AS ref, 2 AS kind FROM # EXCEPT SELECT ref, 1, 2 FROM #)',
      '(SELECT max(id) AS id, min(id) AS ref, ? AS kind FROM #)',
      '(SELECT * FROM (VALUES (1, 2, 3), (2, ?, 4)) v (id, ref, kind))',
      'shared') || ' @ ON @.id = ^.ref'
    ELSE 'LATERAL ' || one_of(
      '(SELECT id, ref, kind FROM # WHERE ref = ^.id ORDER BY 1, 2, 3 LIMIT 1)',
      '(SELECT id, ref, kind FROM # WHERE ref = ^.id ORDER BY 1, 2, 3 LIMIT 2)',
      '(SELECT max(id) AS id, sum(ref)::int AS ref, count(*)::int AS kind FROM # WHERE ref = ^.id)',
      '(SELECT max(ref) AS id, 1 AS ref, 2 AS kind FROM # WHERE kind = ^.kind)',
      '(SELECT id, ^.id AS ref, coalesce(kind, ^.kind) AS kind FROM # WHERE id = ^.ref)',
      $$(SELECT 1 AS id, ^.id AS ref, 2 AS kind FROM # e, # f
         WHERE e.label = 'l' || ^.kind AND f.label = 'l' || ^.ref LIMIT 1)$$,
      '(SELECT kind AS id, count(*)::int AS ref, 0 AS kind FROM # WHERE ref = ^.id
        GROUP BY CUBE (1) ORDER BY 2, 1 LIMIT 1)',
      '(SELECT id, rank() OVER (ORDER BY id DESC)::int AS ref, 0 AS kind FROM #
        WHERE ref = ^.id ORDER BY 1 LIMIT 1)',
      '(SELECT id, id AS ref, ? AS kind FROM abs(^.ref) id)',
      '(SELECT ^.ref AS id, ^.id AS ref, ? AS kind)') || ' @ ON ' || one_of('true', '@.id > 9')
    END
$f$;

-- A query of one column, pick, that gives at most {n} rows.
CREATE FUNCTION any_pick(joins int) RETURNS text LANGUAGE plpgsql AS $f$
DECLARE
  grouped boolean := below(4) = 0;
  tables text := fill_in('# @', 'r0');
  filter text := 'true';
  columns text := one_of('r0.id', 'r0.kind', 'r0.id, r0.label', 'r0.id, (SELECT r0.id + ?)',
                         'r0.id, r0.id IN (SELECT ref FROM # WHERE kind = ?)');
  rest text;
BEGIN
  FOR i IN 1..joins LOOP
    tables := tables || fill_in(any_join(), 'r' || i, 'r' || below(i));
    columns := columns || fill_in(maybe(80, CASE WHEN grouped
      THEN one_of(', count(@.id)', ', sum(@.ref) FILTER (WHERE @.kind <> ?)',
                  ', array_agg(@.ref ORDER BY @.ref DESC)', ', count(DISTINCT @.kind)',
                  ', percentile_disc(0.5) WITHIN GROUP (ORDER BY @.id)')
      ELSE one_of(', @.id', ', @.ref, @.kind', ', @') END), 'r' || i);
  END LOOP;
  FOR i IN 1..below(3) LOOP
    filter := filter || ' AND ' || fill_in(any_filter(), 'r0');
  END LOOP;
  filter := filter || maybe(15, format(' AND r%s.id IS DISTINCT FROM 3', joins));
  IF NOT grouped THEN
    columns := columns || maybe(25, one_of(', r0', ', r0.ctid, r0.tableoid', ', r0.xmin'));
  END IF;

  rest := format(' FROM %s WHERE %s', tables, filter);
  IF grouped THEN
    rest := rest || ' GROUP BY r0.id, r0.kind, r0.label'
      || maybe(20, format(', r%s.kind', joins)) || maybe(30, ' HAVING count(*) <> ?');
  END IF;
  RETURN fill_in(format(one_of(
    '%s %s ORDER BY random() LIMIT {n}',
    '%s %s ORDER BY random() LIMIT {n}',
    '%s, {n} AS n, ? AS given %s ORDER BY random() DESC, 1 LIMIT {n}',
    '%s, random() AS key %s ORDER BY key LIMIT {n}',
    'SELECT DISTINCT ON (pick, key) * FROM (%s, random() AS key %s ORDER BY key LIMIT {n}) s',
    'SELECT * FROM (%s %s ORDER BY random()) s LIMIT {n}',
    'SELECT * FROM (%s, row_number() OVER (ORDER BY random()) %s) s WHERE row_number <= {n}'),
    format('SELECT ROW(%s)::text AS pick', columns), rest), '');
END $f$;

-- The WITH query that a pick may refer to.
CREATE FUNCTION any_with() RETURNS text LANGUAGE sql AS $$
  SELECT fill_in('WITH shared AS MATERIALIZED (SELECT id, ref, kind FROM # WHERE id % 3 > 0) ', '')
$$;

CREATE FUNCTION any_settings() RETURNS text LANGUAGE sql AS $$
  SELECT one_of(
      'SET enable_seqscan = off;',
      'SET vitter_tsm.debug_frame = ' || one_of('heap', 'key_range', 'index_entries', 'btree', 'btree') || ';',
      'SET vitter_tsm.debug_frame = ' || one_of('heap', 'key_range', 'index_entries', 'btree', 'btree')
        || '; SET vitter_tsm.debug_ordinary_pages = ' || one_of('1', '8', '60', '900') || ';')
    || maybe(40, 'SET plan_cache_mode = force_generic_plan;')
    || maybe(15, 'SET enable_hashjoin = off;') || maybe(15, 'SET enable_hashagg = off;')
    || maybe(10, 'SET enable_material = off;') || maybe(15, 'SET enable_indexscan = off;')
    || maybe(10, 'SET join_collapse_limit = 1;') || maybe(10, 'SET geqo_threshold = 2;')
    || maybe(10, 'SET work_mem = 64;')
    || maybe(25, 'SET enable_partitionwise_join = on; SET enable_partitionwise_aggregate = on;')
    || maybe(10, 'SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
                  SET min_parallel_table_scan_size = 0; SET min_parallel_index_scan_size = 0;
                  SET max_parallel_workers = 0;')
$$;

-- What is wrong with a sample of n for each turn, or NULL.
CREATE FUNCTION fault_of(sample text[], population text[], n int)
RETURNS text LANGUAGE sql AS $$
  WITH picks AS (
    SELECT pick, count(*) FILTER (WHERE drawn) AS drawn, count(*) FILTER (WHERE NOT drawn) AS there
    FROM (SELECT unnest(sample), true UNION ALL SELECT unnest(population), false) s (pick, drawn)
    GROUP BY pick)
  SELECT min(CASE WHEN foreign_row THEN 'membership' WHEN repeated THEN 'duplicates'
                  WHEN drawn <> least(n, there) THEN 'size' END)
  FROM (SELECT bool_or(there = 0) AS foreign_row, bool_or(drawn > there) AS repeated,
               sum(drawn) AS drawn, sum(there) AS there
        FROM picks GROUP BY left(pick, 1)) turns
$$;
