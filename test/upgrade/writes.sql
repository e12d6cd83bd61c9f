-- Upgraded networks follow writes, and can be refreshed.
SELECT format('UPDATE %I SET cost = 0.5 + 2 ^ -30 WHERE id %% 100 = 2', network) FROM cases \gexec

DO $$
BEGIN
  ASSERT (SELECT bool_and(test.audit(network, methods) = 'exact') FROM cases WHERE methods = '{labels}'),
    'labels have not followed a write';
END $$;

SELECT format('CALL test.quietly(%L)', format('SELECT roadnet.refresh(%L)', network)) FROM cases \gexec

DO $$
DECLARE
  problems text := (SELECT string_agg(network || ': ' || audit, '; ') FROM cases, test.audit(network, methods) WHERE audit <> 'exact');
BEGIN
  ASSERT problems IS NULL, problems;
END $$;
