-- Upgraded networks follow writes, and can be refreshed.
\set writes .
\ir undone_writes.sql

-- With no write before it, a refresh starts from the release's own order. A rollback would not bring back replaced shards.
SELECT 'BEGIN', format('CALL trial.repeat(%L, %L, refreshes => true)', network, 'nothing'), 'ROLLBACK'
FROM trial.networks WHERE NOT is_distributed \gexec

-- These writes last. They are made once for a table, so the other networks on it can only be verified.
SELECT DISTINCT ON (edges) format('CALL trial.repeat(%L, %L, refreshes => true)', network, 'all')
FROM trial.networks ORDER BY edges, turns IS NULL, network DESC \gexec
SELECT format('CALL trial.require_sound(%L, %L)', network, 'all writes') FROM trial.networks \gexec

DO $$
DECLARE
  problems text := (SELECT string_agg(network || ': ' || audit, '; ') FROM cases, test.audit(network, methods) WHERE audit <> 'exact');
BEGIN
  ASSERT problems IS NULL, problems;
END $$;
