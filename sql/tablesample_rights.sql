-- Sampling gives no rights, and needs none beyond those of a plain query.
CREATE ROLE regress_sampler;
CREATE TABLE accounts (id int, secret text) PARTITION BY RANGE (id);
CREATE TABLE accounts_low PARTITION OF accounts FOR VALUES FROM (1) TO (501);
CREATE TABLE accounts_high PARTITION OF accounts DEFAULT;
INSERT INTO accounts SELECT i, 'hidden' FROM generate_series(1, 1000) i;

SET ROLE regress_sampler;
SELECT id FROM accounts TABLESAMPLE VITTER(5);
RESET ROLE;

-- A right to one column of the parent serves for that column of the tree.
GRANT SELECT (id) ON accounts TO regress_sampler;
SET ROLE regress_sampler;
SELECT count(id) FROM accounts TABLESAMPLE VITTER(5);
SELECT count(id) FROM accounts TABLESAMPLE VITTER(1000) WHERE id < 501;
SELECT secret FROM accounts TABLESAMPLE VITTER(5);
SELECT id FROM accounts_low TABLESAMPLE VITTER(5);
RESET ROLE;

-- A policy filters the sample, as WHERE does.
ALTER TABLE accounts ENABLE ROW LEVEL SECURITY;
CREATE POLICY even ON accounts USING (id % 2 = 0);
SELECT array_agg(id) AS allowed
FROM accounts TABLESAMPLE VITTER(100) REPEATABLE (1) WHERE id % 2 = 0 \gset
SET ROLE regress_sampler;
SELECT array_agg(id) = :'allowed' AS filtered, count(*) < 100 AS fewer
FROM accounts TABLESAMPLE VITTER(100) REPEATABLE (1);
RESET ROLE;

DROP TABLE accounts;
DROP ROLE regress_sampler;
