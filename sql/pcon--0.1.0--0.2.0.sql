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

CREATE TYPE pcon_node AS (kind pg_catalog.text, id bigint);
COMMENT ON TYPE pcon_node IS 'A vertex of some kind, with an integer id';

CREATE TYPE pcon_uuid_node AS (kind pg_catalog.text, id pg_catalog.uuid);
COMMENT ON TYPE pcon_uuid_node IS 'A vertex of some kind, with a uuid';

CREATE TYPE pcon_text_node AS (kind pg_catalog.text, id pg_catalog.text);
COMMENT ON TYPE pcon_text_node IS 'A vertex of some kind, with any id as text';

CREATE FUNCTION pcon_stats_as(
    id_type anyelement, edges regclass DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL, largest_component boolean DEFAULT false)
RETURNS TABLE (
    row_count bigint, vertex_count bigint, edge_count bigint, total_weight float8,
    self_loops bigint, null_rows bigint, components bigint, largest_component_size bigint,
    peak_bytes bigint)
AS 'MODULE_PATHNAME', 'pcon_stats' LANGUAGE C STABLE PARALLEL UNSAFE
COST 10000 ROWS 1 SUPPORT pcon_planner_support;
COMMENT ON FUNCTION pcon_stats_as(anyelement, regclass, name, name, name, text, text, boolean) IS
    'pcon_stats for vertices of the type of the first argument';

CREATE FUNCTION pcon_score_as(
    id_type anyelement, edges regclass DEFAULT NULL, clusters regclass DEFAULT NULL,
    clusters_query text DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL, largest_component boolean DEFAULT false)
RETURNS TABLE (cluster bigint, size bigint, volume float8, cut float8, conductance float8)
AS 'MODULE_PATHNAME', 'pcon_score' LANGUAGE C STABLE PARALLEL UNSAFE
COST 10000 ROWS 1000 SUPPORT pcon_planner_support;
COMMENT ON FUNCTION pcon_score_as(anyelement, regclass, regclass, text, name, name, name, text,
    text, boolean) IS
    'pcon_score for vertices of the type of the first argument';

CREATE FUNCTION pcon_profile_as(
    id_type anyelement, edges regclass DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL, largest_component boolean DEFAULT false)
RETURNS TABLE (size bigint, volume float8, conductance float8)
AS 'MODULE_PATHNAME', 'pcon_profile' LANGUAGE C STABLE PARALLEL UNSAFE
COST 10000 ROWS 20 SUPPORT pcon_planner_support;
COMMENT ON FUNCTION pcon_profile_as(anyelement, regclass, name, name, name, text, text, boolean) IS
    'pcon_profile for vertices of the type of the first argument';

CREATE FUNCTION pcon_around(
    edges regclass DEFAULT NULL, seeds anycompatiblearray DEFAULT NULL::bigint[],
    min_size bigint DEFAULT NULL, max_size bigint DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL)
RETURNS TABLE (vertex bigint, affinity float8, conductance float8)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE
COST 2000 ROWS 30;
COMMENT ON FUNCTION pcon_around(regclass, anycompatiblearray, bigint, bigint, name, name, name,
    text, text) IS
    'The community of the seeds, read through the indexes';

CREATE FUNCTION pcon_around_as(
    id_type anycompatible, edges regclass DEFAULT NULL, seeds anycompatiblearray DEFAULT NULL,
    min_size bigint DEFAULT NULL, max_size bigint DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL)
RETURNS TABLE (vertex anycompatible, affinity float8, conductance float8)
AS 'MODULE_PATHNAME', 'pcon_around' LANGUAGE C STABLE PARALLEL UNSAFE
COST 2000 ROWS 30;
COMMENT ON FUNCTION pcon_around_as(anycompatible, regclass, anycompatiblearray, bigint, bigint,
    name, name, name, text, text) IS
    'pcon_around for vertices of the type of the first argument';

CREATE FUNCTION pcon_tree(
    edges regclass DEFAULT NULL, max_size bigint DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL, largest_component boolean DEFAULT false)
RETURNS TABLE (level integer, cluster bigint, parent bigint, vertex bigint, conductance float8)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE
COST 10000 ROWS 1000 SUPPORT pcon_planner_support;
COMMENT ON FUNCTION pcon_tree(regclass, bigint, name, name, name, text, text, boolean) IS
    'Connected clusters within clusters, from the coarsest level down';

CREATE FUNCTION pcon_tree_as(
    id_type anyelement, edges regclass DEFAULT NULL, max_size bigint DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL, largest_component boolean DEFAULT false)
RETURNS TABLE (level integer, cluster bigint, parent bigint, vertex anyelement, conductance float8)
AS 'MODULE_PATHNAME', 'pcon_tree' LANGUAGE C STABLE PARALLEL UNSAFE
COST 10000 ROWS 1000 SUPPORT pcon_planner_support;
COMMENT ON FUNCTION pcon_tree_as(anyelement, regclass, bigint, name, name, name, text, text,
    boolean) IS
    'pcon_tree for vertices of the type of the first argument';

CREATE FUNCTION pcon_split(
    edges regclass DEFAULT NULL, k integer DEFAULT NULL, min_size bigint DEFAULT NULL,
    max_size bigint DEFAULT NULL, imbalance float8 DEFAULT NULL, effort integer DEFAULT 4,
    previous regclass DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL, largest_component boolean DEFAULT false)
RETURNS TABLE (cluster bigint, vertex bigint, conductance float8)
AS 'MODULE_PATHNAME' LANGUAGE C STABLE PARALLEL UNSAFE
COST 10000 ROWS 1000 SUPPORT pcon_planner_support;
COMMENT ON FUNCTION pcon_split(regclass, integer, bigint, bigint, float8, integer, regclass, name,
    name, name, text, text, boolean) IS
    'Every vertex in one of k clusters, or in clusters within size limits';

CREATE FUNCTION pcon_split_as(
    id_type anyelement, edges regclass DEFAULT NULL, k integer DEFAULT NULL,
    min_size bigint DEFAULT NULL, max_size bigint DEFAULT NULL, imbalance float8 DEFAULT NULL,
    effort integer DEFAULT 4, previous regclass DEFAULT NULL,
    source name DEFAULT NULL, target name DEFAULT NULL, weight name DEFAULT NULL,
    query text DEFAULT NULL, repeats text DEFAULT NULL, largest_component boolean DEFAULT false)
RETURNS TABLE (cluster bigint, vertex anyelement, conductance float8)
AS 'MODULE_PATHNAME', 'pcon_split' LANGUAGE C STABLE PARALLEL UNSAFE
COST 10000 ROWS 1000 SUPPORT pcon_planner_support;
COMMENT ON FUNCTION pcon_split_as(anyelement, regclass, integer, bigint, bigint, float8, integer,
    regclass, name, name, name, text, text, boolean) IS
    'pcon_split for vertices of the type of the first argument';
