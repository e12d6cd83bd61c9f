CREATE OR REPLACE FUNCTION roadnet_data.estimate_matrix(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'roadnet_estimate_matrix' LANGUAGE c STRICT;
COMMENT ON FUNCTION roadnet_data.estimate_matrix IS 'Tells the planner to expect a row for each start and end';

CREATE OR REPLACE FUNCTION roadnet_data.estimate_paths(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'roadnet_estimate_paths' LANGUAGE c STRICT;
COMMENT ON FUNCTION roadnet_data.estimate_paths IS 'Tells the planner to expect a path for each start and end';

CREATE OR REPLACE FUNCTION roadnet_data.estimate_batch(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'roadnet_estimate_batch' LANGUAGE c STRICT;
COMMENT ON FUNCTION roadnet_data.estimate_batch IS 'Tells the planner to expect a path for each element of the first array';

CREATE OR REPLACE FUNCTION roadnet_data.estimate_as_declared(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'roadnet_estimate_as_declared' LANGUAGE c STRICT;
COMMENT ON FUNCTION roadnet_data.estimate_as_declared IS 'Keeps the declared number of rows, and lets the planner read them in batches';

