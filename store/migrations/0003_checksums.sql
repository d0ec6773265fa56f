-- Rows get checksums, from the function in checksum.go. A run of a method that made
-- no iteration is idle, and has no value; only a program's runs have no batch.
UPDATE runs SET value = 9e999 WHERE status = 'ok' AND iterations = 0 AND batch > 0;
CREATE TABLE new_runs (
    series      INTEGER NOT NULL REFERENCES series,
    params      TEXT NOT NULL,
    seed        INTEGER NOT NULL,
    status      TEXT NOT NULL CHECK (status IN ('ok', 'diverged', 'failed', 'stopped', 'idle', 'infeasible')),
    value       REAL NOT NULL, -- infinite unless the status is ok or stopped
    evals       INTEGER NOT NULL,
    iterations  INTEGER NOT NULL,
    batch       INTEGER NOT NULL,
    seconds     REAL NOT NULL,
    detail      INTEGER NOT NULL, -- details.id
    outcome_sum INTEGER NOT NULL, -- of the key of the series, and params to value
    counts_sum  INTEGER NOT NULL, -- of outcome_sum, and evals to seconds
    PRIMARY KEY (series, params, seed)
) STRICT, WITHOUT ROWID;
INSERT INTO new_runs
    SELECT series, params, seed, iif(status = 'ok' AND iterations = 0 AND batch > 0, 'idle', status),
        value, evals, iterations, batch, seconds, detail, 0, 0
    FROM runs;
DROP TABLE runs;
ALTER TABLE new_runs RENAME TO runs;
UPDATE runs SET outcome_sum = checksum((SELECT key FROM series WHERE id = series), params, seed, status, value);
UPDATE runs SET counts_sum = checksum(outcome_sum, evals, iterations, batch, seconds);

ALTER TABLE details ADD COLUMN details_sum INTEGER NOT NULL DEFAULT 0;
UPDATE details SET details_sum = checksum(outcome_sum, trace, x, CAST(error AS BLOB), notes) FROM runs WHERE detail = details.id;

ALTER TABLE proposals ADD COLUMN checksum INTEGER NOT NULL DEFAULT 0;
UPDATE proposals SET checksum = checksum(search, number, params, seed);

ALTER TABLE problems ADD COLUMN checksum INTEGER NOT NULL DEFAULT 0;
UPDATE problems SET checksum = checksum(key, facts);

-- The files that lay beside a user's code while its runs were made. The codes of
-- one grid share a record.
CREATE TABLE folders (
    hash   TEXT PRIMARY KEY,
    record BLOB NOT NULL -- a watch.Record
) STRICT;
CREATE TABLE codes (
    code   TEXT PRIMARY KEY, -- one of Series.Codes
    folder TEXT NOT NULL REFERENCES folders
) STRICT;
