-- Version 2: following the source's own figures, coded notices, comments and embargoes.
ALTER TABLE private.releases ADD COLUMN followed BOOLEAN DEFAULT false;
-- `substitute` is what was printed, where that was not `adjusted`. `inferred` is a model, as JSON.
ALTER TABLE private.series ADD COLUMN substitute DOUBLE[];
ALTER TABLE private.series ADD COLUMN inferred VARCHAR;
-- The message's code and values, as JSON.
ALTER TABLE private.concerns ADD COLUMN notice VARCHAR;
ALTER TABLE private.approvals ADD COLUMN embargo TIMESTAMP;
ALTER TABLE private.approvals ADD COLUMN named BOOLEAN DEFAULT false;

-- A release shows its last comment. The earlier ones stay on record.
CREATE TABLE private.comments (
    serial INTEGER NOT NULL,
    number INTEGER NOT NULL,
    written_by VARCHAR NOT NULL,
    written_at TIMESTAMP NOT NULL,
    headline VARCHAR NOT NULL,
    byline VARCHAR NOT NULL,
    text VARCHAR NOT NULL
);

CREATE OR REPLACE VIEW private.published AS
SELECT * FROM private.releases WHERE NOT held OR serial IN (SELECT serial FROM private.approvals);

CREATE OR REPLACE VIEW private.months AS
SELECT
    serial,
    series,
    status,
    base,
    unnest(list_transform(range(first_month, first_month + len(original)),
        lambda n: printf('%04d-%02d', n // 12, n % 12 + 1))) AS period,
    unnest(original) AS original,
    unnest(adjusted) AS adjusted,
    unnest(trend) AS trend,
    unnest(seasonal) AS seasonal,
    unnest(calendar) AS calendar,
    unnest(irregular) AS irregular,
    unnest(official) AS official,
    unnest(CASE WHEN substitute IS NULL THEN adjusted ELSE substitute END) AS published
FROM private.series;

CREATE OR REPLACE VIEW releases AS
SELECT
    r.id AS release,
    r.publication,
    r.reference,
    r.number,
    CASE WHEN r.held AND a.serial IS NULL THEN 'draft' ELSE 'published' END AS status,
    r.simulated,
    r.created_at,
    r.fetched_at,
    r.model_set,
    r.previous,
    nullif(r.reason, '') AS reason,
    a.approved_by,
    a.approved_at,
    a.reason AS approval_reason,
    r.dessaz_version,
    r.engine_version,
    r.data_hash,
    r.results_hash,
    r.followed,
    a.embargo
FROM private.releases r LEFT JOIN private.approvals a USING (serial);

CREATE OR REPLACE VIEW series AS
SELECT
    r.id AS release, s.series, s.status, s.reason, s.method, s.mode, s.arima, s.regressors, s.outliers,
    s.inferred
FROM private.series s JOIN private.releases r USING (serial);

CREATE OR REPLACE VIEW components AS
SELECT
    r.id AS release, m.series, m.period, m.original, m.adjusted, m.trend, m.seasonal, m.calendar, m.irregular,
    m.official, r.simulated, m.published
FROM private.months m JOIN private.releases r USING (serial)
WHERE m.status = 'adjusted';

CREATE OR REPLACE VIEW latest AS
SELECT p.publication, c.*
FROM components c JOIN (
    SELECT r.publication, s.series, arg_max(r.id, (r.reference, r.number)) AS release
    FROM private.series s JOIN private.published r USING (serial)
    WHERE s.status = 'adjusted'
    GROUP BY ALL
) p USING (release, series);

CREATE VIEW comments AS
SELECT r.id AS release, c.number, c.written_by, c.written_at, c.headline, c.byline, c.text
FROM private.comments c JOIN private.releases r USING (serial);
