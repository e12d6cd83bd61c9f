\set id random(0, 2 * :side * :side)
\set cost random(1, 100)
UPDATE grid SET cost = :cost WHERE id = :id;
