\echo Use "ALTER EXTENSION roadnet UPDATE" to load this file. \quit

-- What a database of 0.1.0 needs before the declarations that follow, which are those of a new install.

DROP EVENT TRIGGER roadnet_on_ddl;

-- A second declaration of a function takes this in place of text, so that it loses every call that the first can take.
CREATE DOMAIN identifier AS text;
COMMENT ON DOMAIN identifier IS 'Text that names a network or a table';

