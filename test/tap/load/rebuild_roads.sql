-- Closes a road and opens a diagonal or a dead end, and sometimes thinks better of it.
\set vertex random(0, :side * (:side - 1) - 2)
\set other :vertex + :side + 1
\set kind random(1, 8)
BEGIN;
INSERT INTO grid VALUES (-1 - :vertex, :vertex, CASE WHEN :kind > 4 THEN :other ELSE -:other END, :kind, 30)
ON CONFLICT (id) DO UPDATE SET target = excluded.target;
DELETE FROM grid WHERE id = 2 * :vertex;
\if :kind % 4 = 0
ROLLBACK;
\else
COMMIT;
\endif
