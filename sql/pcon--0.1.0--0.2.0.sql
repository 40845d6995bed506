\echo Use "ALTER EXTENSION pcon UPDATE" to load this file. \quit

-- Like the install script, this runs as a superuser on anyone's behalf: no OR REPLACE, no query,
-- and no name that an object of the caller's could capture.

CREATE FUNCTION pcon_scalar_support(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C STRICT;
COMMENT ON FUNCTION pcon_scalar_support(internal) IS
    'Keeps the planner from running a pcon call to estimate a condition';

ALTER FUNCTION pcon_conductance(regclass, anycompatiblearray, name, name, name, text, text, boolean)
SUPPORT pcon_scalar_support;
ALTER FUNCTION pcon_dot(regclass, anycompatiblearray, name, name, name, text, text, boolean)
SUPPORT pcon_scalar_support;

CREATE FUNCTION pcon_memory_in_use() RETURNS bigint
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL SAFE;
COMMENT ON FUNCTION pcon_memory_in_use() IS
    'The bytes that count against pcon.total_memory_limit now';
