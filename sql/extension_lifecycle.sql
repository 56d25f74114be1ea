-- An ordinary user creates the extension in any schema, uses all of it, and
-- drops it.
\getenv source PG_ABS_SRCDIR
\set features :source '/t/features.sql'
BEGIN;
DROP EXTENSION vitter_tsm;
CREATE ROLE regress_ordinary;
GRANT CREATE ON DATABASE :"DBNAME" TO regress_ordinary;
SET LOCAL ROLE regress_ordinary;
CREATE SCHEMA "First Home";
CREATE SCHEMA second_home;
CREATE SCHEMA own;
SET LOCAL search_path = own, "First Home";
CREATE EXTENSION vitter_tsm SCHEMA "First Home";

\set ECHO none
\i :features
\set ECHO all
SET LOCAL vitter_tsm.random_order = on;
CREATE TABLE at_first AS TABLE features;
SELECT name, size FROM at_first;

-- Nothing in it depends on its schema's name, or on search_path.  Moving it
-- takes a superuser, who owns the functions of every trusted extension.
RESET ROLE;
ALTER EXTENSION vitter_tsm SET SCHEMA second_home;
SET LOCAL ROLE regress_ordinary;
DROP SCHEMA "First Home";
SET LOCAL search_path = own;
TABLE features EXCEPT TABLE at_first;
SELECT count(*) FROM split_items TABLESAMPLE second_home.VITTER(7);

-- The views that use it hold it in place.
\set VERBOSITY terse
SAVEPOINT in_use;
DROP EXTENSION vitter_tsm;
ROLLBACK TO in_use;

-- Dropping it takes those views along and leaves its schema empty.
SET LOCAL client_min_messages = warning;
DROP EXTENSION vitter_tsm CASCADE;
DROP SCHEMA second_home;
SELECT viewname FROM pg_views WHERE schemaname = 'own';

-- The library stays loaded, and does no harm.
SET LOCAL search_path = own, public;
SET LOCAL vitter_tsm.debug_frame = heap;
SELECT * FROM with_outcome('SELECT cardinality(sample) FROM unseeded_random_order');
ROLLBACK;
