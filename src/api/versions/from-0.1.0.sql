\echo Use "ALTER EXTENSION roadnet UPDATE" to load this file. \quit

-- What a database of 0.1.0 needs before the declarations that follow, which are those of a new install.

