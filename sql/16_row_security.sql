-- A network holds every row, so a role that row security limits cannot use it.
CREATE ROLE regress_owner;
CREATE ROLE regress_limited;
CREATE ROLE regress_exempt BYPASSRLS;
CREATE SCHEMA row_security AUTHORIZATION regress_owner;
GRANT USAGE ON SCHEMA row_security TO PUBLIC;
SET search_path = row_security, public;
\pset tuples_only on

SET ROLE regress_owner;
CALL test.create_town('town');
GRANT ALL ON town TO regress_limited, regress_exempt;
CREATE POLICY first_streets ON town USING (id <= 3);
SET ROLE regress_limited;
SELECT * FROM test.outcomes('town');

SET ROLE regress_owner;
ALTER TABLE town ENABLE ROW LEVEL SECURITY;
SELECT * FROM test.outcomes('town');
SET ROLE regress_exempt;
SELECT * FROM test.outcomes('town');

SET ROLE regress_limited;
SELECT * FROM test.outcomes('town');
CALL test.refused('42501', $$ SELECT roadnet.distance('town', 1, 2) $$);
CALL test.refused('42501', 'TABLE roadnet_data.town_edges');
CALL test.refused('42501', 'TABLE roadnet_data.town_graph');
SELECT name, vertex_count, edge_count, bytes FROM roadnet.networks;
SELECT network, bytes FROM roadnet.indexes;
SET row_security = off;
SELECT * FROM test.outcomes('town');
RESET row_security;

-- Its writes are followed all the same.
UPDATE town SET cost = cost + 1;
SET ROLE regress_owner;
SELECT test.route('town', 1, 5), test.audit('town');

-- The right to read or write all tables does not lift row security, and nothing of ours lifts it either.
RESET ROLE;
GRANT pg_read_all_data, pg_write_all_data TO regress_limited;
SET ROLE regress_limited;
SELECT * FROM test.outcomes('town');
SELECT count(*) FROM roadnet_data.town_edges WHERE id > 3;
SELECT count(*) FROM (TABLE roadnet_data.town_graph UNION ALL TABLE roadnet_data.town_hierarchy) AS chunks;
CALL test.refused('42501', 'INSERT INTO roadnet_data.town_edges (id, source, target, cost) VALUES (10, 1, 5, 1)');
RESET ROLE;
REVOKE pg_read_all_data, pg_write_all_data FROM regress_limited;
SET ROLE regress_owner;

-- FORCE limits the owner too. It cannot read the hidden rows, and what it builds still has them all.
ALTER TABLE town FORCE ROW LEVEL SECURITY;
SELECT * FROM test.outcomes('town');
SELECT count(*) FROM (TABLE roadnet_data.town_graph UNION ALL TABLE roadnet_data.town_hierarchy) AS chunks;
CALL test.quietly($$ SELECT roadnet.refresh('town'), roadnet.create_network('forced', 'town') $$);
SELECT count(*) FROM roadnet_data.forced_graph;
UPDATE town SET cost = cost - 1;
SET ROLE regress_exempt;
SELECT test.route('town', 1, 5), test.audit('town'), test.audit('forced');

SET ROLE regress_owner;
ALTER TABLE town NO FORCE ROW LEVEL SECURITY;

-- A view shows its owner's rows to all its readers, unless it runs with the reader's rights.
CREATE VIEW published AS TABLE town;
CREATE VIEW personal WITH (security_invoker) AS TABLE town;
GRANT SELECT ON published, personal TO regress_limited;
CALL test.quietly($$ SELECT roadnet.create_network('published', 'published'),
  roadnet.create_network('personal', 'personal') $$);
SET ROLE regress_limited;
SELECT * FROM test.outcomes('published');
SELECT * FROM test.outcomes('personal');

SET ROLE regress_owner;
ALTER TABLE town DISABLE ROW LEVEL SECURITY;
SET ROLE regress_limited;
SELECT * FROM test.outcomes('town');

RESET ROLE;
CALL test.quietly('DROP SCHEMA row_security CASCADE');
DROP ROLE regress_owner, regress_limited, regress_exempt;
