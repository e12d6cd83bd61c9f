-- Prints an OpenStreetMap file of ten by ten junctions. Way 2n leads east from node n, and way 2n + 1 north.
SELECT '<osm version="0.6">';

SELECT format('<node id="%s" lon="%s" lat="%s">%s</node>', n, 10 + n % 10 * 0.002 + n * n % 7 * 0.0001,
  50 + n / 10 * 0.001 + n * n % 11 * 0.00002, CASE WHEN n = 57 THEN '<tag k="barrier" v="bollard"/>' END)
FROM generate_series(10, 109) AS n;

SELECT format('<way id="%s"><nd ref="%s"/><nd ref="%s"/><tag k="highway" v="%s"/>%s</way>',
  id, id / 2, id / 2 + CASE id % 2 WHEN 0 THEN 1 ELSE 10 END,
  CASE WHEN id % 29 = 0 THEN 'footway' WHEN id / 20 = 4 THEN 'primary' ELSE 'residential' END,
  CASE WHEN id % 13 = 0 THEN '<tag k="oneway" v="yes"/>'
       WHEN id % 17 = 0 THEN '<tag k="access" v="destination"/>'
       WHEN id % 19 = 0 THEN '<tag k="maxheight" v="3.5"/><tag k="toll" v="yes"/>'
       ELSE format('<tag k="name" v="Street %s"/>', id / 20) END)
FROM generate_series(20, 219) AS id
WHERE CASE id % 2 WHEN 0 THEN id / 2 % 10 < 9 ELSE id / 2 < 100 END;

SELECT format('<relation id="%s"><member type="way" ref="%s" role="from"/><member type="%s" ref="%s" role="via"/>'
  '<member type="way" ref="%s" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="%s"/></relation>',
  row_number() OVER (), from_way, via_type, via, to_way, restriction)
FROM (VALUES
  (80, 'node', 41, 83, 'no_left_turn'), (63, 'node', 41, 82, 'no_right_turn'), (86, 'node', 44, 88, 'only_straight_on'),
  (90, 'way', 92, 95, 'no_left_turn'), (124, 'way', 127, 144, 'no_u_turn')
) AS rule (from_way, via_type, via, to_way, restriction);

SELECT '</osm>';
