-- Upgraded networks follow writes, and can be refreshed.
SELECT format('UPDATE %I SET cost = 0.5 WHERE id = 2', network), format('CALL test.quietly(%L)', format('SELECT roadnet.refresh(%L)', network))
FROM cases \gexec

DO $$
DECLARE
  problems text := (SELECT string_agg(network || ': ' || audit, '; ') FROM cases, test.audit(network, methods) WHERE audit <> 'exact');
BEGIN
  ASSERT problems IS NULL, problems;
END $$;
