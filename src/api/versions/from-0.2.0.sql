\echo Use "ALTER EXTENSION roadnet UPDATE" to load this file. \quit

-- What a database of 0.2.0 needs before the declarations that follow, which are those of a new install.

DROP EVENT TRIGGER roadnet_before_ddl;
DROP EVENT TRIGGER roadnet_on_ddl;

