-- Networks with geometry, one for each way in which writes reach a network.
CREATE FUNCTION test.place(vertex bigint) RETURNS geometry LANGUAGE sql IMMUTABLE
RETURN ST_Point(10 + vertex % 8 * 0.001, 50 + vertex / 8 * 0.001, 4326);

CREATE TABLE followed AS
SELECT *, ST_MakeLine(test.place(source), test.place(target))::geometry(LineString, 4326) AS geom FROM test.grid(8);
CREATE TABLE manual AS TABLE followed;
CREATE TABLE spare AS TABLE followed;
CREATE TABLE under_view AS TABLE followed;
CREATE VIEW viewed AS TABLE under_view;
CREATE TABLE parted (LIKE followed) PARTITION BY RANGE (id);
CREATE TABLE parted_low PARTITION OF parted FOR VALUES FROM (MINVALUE) TO (50);
CREATE TABLE parted_high PARTITION OF parted DEFAULT;
INSERT INTO parted TABLE followed;
CREATE TABLE lines AS SELECT *, CASE id % 5 WHEN 0 THEN 'yes' ELSE 'no' END AS way FROM followed;
CREATE TABLE spare_rules (from_edge, to_edge) AS VALUES (0, 2);
ALTER TABLE followed ADD name text DEFAULT 'High Street', ADD traffic real[] DEFAULT '{1,2,1}';

CREATE TABLE maps (network text PRIMARY KEY, written regclass, maintenance text, follows boolean);
INSERT INTO maps VALUES
  ('followed', 'followed', 'immediate', true), ('parted', 'parted', 'immediate', true),
  ('manual', 'manual', 'manual', false), ('viewed', 'under_view', 'immediate', false);
SELECT format('CREATE INDEX ON %1$s USING gist (geom); CREATE INDEX ON %1$s (id)', written),
  format('SELECT roadnet.create_network(%1$L, %1$L, maintenance => %2$L)', network, maintenance)
FROM maps \gexec

SELECT roadnet.build_labels('followed'), roadnet.build_fragments('followed', 16, 'both', 2), roadnet.build_hiti('followed', 2);
SELECT roadnet.create_network('spare', 'spare'), roadnet.build_hiti('spare', 2), roadnet.distribute('spare', '{north}');

-- The networks that trials.sql writes to.
CREATE TABLE subjects AS SELECT network, methods, NULL::regclass AS turns FROM cases;
