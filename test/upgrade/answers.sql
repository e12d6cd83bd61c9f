-- Each method is named, so an index that has gone stale or unreadable is an error.
SELECT network, index, is_current FROM roadnet.indexes ORDER BY 1, 2;
SELECT network, problem FROM cases, roadnet.verify(network);
SELECT network, method, a, b, roadnet.distance(network, a, b, method)::numeric(20, 6),
  (SELECT sum(cost)::numeric(20, 6) FROM roadnet.shortest_path(network, a, b, method))
FROM cases, unnest(methods) AS method, generate_series(0, 624, 97) AS a, generate_series(5, 624, 89) AS b
ORDER BY 1, 2, 3, 4;
