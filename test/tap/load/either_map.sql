-- Both answers must be those of one map. The sequences count the times that each map answered.
SELECT nextval(CASE (roadnet.distance('car', 0, 99), round(cost::numeric, 3), round(length_m::numeric, 3))
  WHEN (SELECT (distance, route_cost, route_length) FROM answers WHERE map = 1) THEN 'first_map'
  WHEN (SELECT (distance, route_cost, route_length) FROM answers WHERE map = 2) THEN 'second_map'
  ELSE 'a wrong answer' END)
FROM (SELECT) AS once LEFT JOIN roadnet.route('car', ST_Point(10, 0), ST_Point(890, 900)) ON true;
