-- What concerns this site alone stays outside the journal, which both sites have alike. Times are Unix seconds.

-- Notes about this very store. No backup has them.
CREATE TABLE marks (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- A row makes the store a follower's copy. There is one at most.
CREATE TABLE following (
    one   BIGINT PRIMARY KEY,
    name  TEXT   NOT NULL, -- By which the other site can retire to it.
    work  TEXT   NOT NULL, -- The URL at which work is done.
    heard BIGINT NOT NULL, -- The other site's last entry, when it last answered.
    level BIGINT NOT NULL  -- When the copy last had all of it.
);

-- The person as the other site last had him, in JSON. Empty for one of this site's own.
ALTER TABLE users ADD COLUMN copied TEXT NOT NULL DEFAULT '';

-- Who follows this site, in their own words.
CREATE TABLE followers (
    name      TEXT   PRIMARY KEY,
    user_name TEXT   NOT NULL,
    seq       BIGINT NOT NULL,
    verdict   TEXT   NOT NULL,
    seen      BIGINT NOT NULL
);

-- Heads that both sites have signed, each signature as a checkpoint in JSON.
CREATE TABLE countersigned (
    seq    BIGINT NOT NULL,
    hash   TEXT   NOT NULL,
    at     BIGINT NOT NULL,
    ours   TEXT   NOT NULL,
    theirs TEXT   NOT NULL,
    broken BIGINT NOT NULL, -- Above 0 once the journal no longer leads through it.
    PRIMARY KEY (broken, seq, hash)
);

CREATE TABLE forks (
    id       TEXT   PRIMARY KEY,
    found    BIGINT NOT NULL,
    evidence TEXT   NOT NULL, -- JSON.
    noted    BIGINT NOT NULL, -- Zero while it raises the alarm.
    noted_by TEXT   NOT NULL
);
