\echo Use "CREATE EXTENSION roadnet CASCADE" to load this file. \quit

GRANT USAGE ON SCHEMA roadnet TO PUBLIC;

CREATE SCHEMA roadnet_data;
COMMENT ON SCHEMA roadnet_data IS 'The definitions and stored indexes of roadnet''s networks, and its internals';
-- Owners need it to dump their networks. Each relation in it is readable by its owner alone.
GRANT USAGE ON SCHEMA roadnet_data TO PUBLIC;

-- A second declaration of a function takes this in place of text, so that it loses every call that the first can take.
CREATE DOMAIN identifier AS text;
COMMENT ON DOMAIN identifier IS 'Text that names a network or a table';

