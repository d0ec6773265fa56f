-- Every grid that was tuned here, resolved, as the JSON of a Study.
CREATE TABLE studies (
    hash     TEXT PRIMARY KEY,
    tuned_at INTEGER NOT NULL, -- Unix microseconds
    study    TEXT NOT NULL
) STRICT;

-- What was computed once about a problem, as the JSON of its Facts.
CREATE TABLE problems (
    key   TEXT PRIMARY KEY,
    facts TEXT NOT NULL
) STRICT;

-- A hash of a problem, a method, their versions and a budget.
CREATE TABLE series (
    id  INTEGER PRIMARY KEY,
    key TEXT NOT NULL UNIQUE
) STRICT;

-- The bulky part of a run. It stands apart so that ranking reads few pages.
CREATE TABLE details (
    id    INTEGER PRIMARY KEY,
    trace BLOB NOT NULL,
    x     BLOB,
    error TEXT NOT NULL
) STRICT;

CREATE TABLE runs (
    series     INTEGER NOT NULL REFERENCES series,
    params     TEXT NOT NULL,
    seed       INTEGER NOT NULL,
    status     TEXT NOT NULL CHECK (status IN ('ok', 'diverged', 'failed')),
    value      REAL NOT NULL, -- infinite unless the status is ok
    evals      INTEGER NOT NULL,
    iterations INTEGER NOT NULL,
    batch      INTEGER NOT NULL,
    seconds    REAL NOT NULL,
    detail     INTEGER NOT NULL, -- details.id
    PRIMARY KEY (series, params, seed)
) STRICT, WITHOUT ROWID;
