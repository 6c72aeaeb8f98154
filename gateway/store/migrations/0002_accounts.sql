-- People, their secrets and what admins did to them stay outside the journal. Times are Unix seconds.
CREATE TABLE users (
    name      TEXT   PRIMARY KEY,
    full_name TEXT   NOT NULL,
    role      TEXT   NOT NULL,
    post      TEXT   NOT NULL,
    lang      TEXT   NOT NULL,
    phone     TEXT   NOT NULL,
    password  TEXT   NOT NULL, -- An argon2id hash, or empty for none.
    one_time  BIGINT NOT NULL, -- 1 until he has chosen his own password.
    disabled  BIGINT NOT NULL,
    subject   TEXT   NOT NULL  -- Who he is at his railway's OpenID provider, once he has come through it.
);
CREATE UNIQUE INDEX users_folded ON users (lower(name));

-- API tokens, sessions and known browsers, each under the SHA-256 of its secret.
CREATE TABLE credentials (
    id        TEXT   PRIMARY KEY,
    user_name TEXT   NOT NULL,
    kind      TEXT   NOT NULL,
    label     TEXT   NOT NULL,
    made      BIGINT NOT NULL,
    used      BIGINT NOT NULL
);
CREATE INDEX credentials_of ON credentials (user_name, kind, used);

CREATE TABLE admin_log (
    seq       BIGINT PRIMARY KEY,
    at        BIGINT NOT NULL,
    admin     TEXT   NOT NULL, -- Empty for the command line.
    action    TEXT   NOT NULL,
    user_name TEXT   NOT NULL,
    post      TEXT   NOT NULL,
    detail    TEXT   NOT NULL
);
