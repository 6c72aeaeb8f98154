-- The truth. body is hashed exactly as stored; the other columns only index it.
CREATE TABLE journal (
    seq         {{rowid}} PRIMARY KEY,
    body        TEXT NOT NULL,
    hash        TEXT NOT NULL,
    user_name   {{key}} NOT NULL,
    request_key {{key}}
);
CREATE UNIQUE INDEX journal_keys ON journal (user_name, request_key) WHERE request_key IS NOT NULL;

-- Every version of every record. The state as of entry N is each record's last version up to N.
CREATE TABLE records (
    kind {{key}} NOT NULL,
    id   {{key}} NOT NULL,
    seq  BIGINT  NOT NULL,
    nth  BIGINT  NOT NULL, -- Its place among the entry's records.
    born BIGINT  NOT NULL, -- The seq and nth of its first version, in one number.
    tags TEXT    NOT NULL,
    body TEXT    NOT NULL,
    PRIMARY KEY (kind, id, seq)
);

-- A record had a tag from entry since up to, but not including, entry until.
CREATE TABLE tags (
    kind  {{key}} NOT NULL,
    tag   {{key}} NOT NULL,
    until BIGINT  NOT NULL,
    born  BIGINT  NOT NULL,
    id    {{key}} NOT NULL,
    since BIGINT  NOT NULL,
    PRIMARY KEY (kind, tag, until, born)
) {{clustered}};

-- Attachments. The journal names each by its SHA-256.
CREATE TABLE files (
    sha256 TEXT PRIMARY KEY,
    body   BYTEA NOT NULL
);
