-- What leaves the node, and how far it has come, stays outside the journal. Times are Unix seconds.
CREATE TABLE webhooks (
    id            TEXT   PRIMARY KEY,
    user_name     TEXT   NOT NULL,
    url           TEXT   NOT NULL,
    types         TEXT   NOT NULL, -- With commas between them; empty for all.
    secret        TEXT   NOT NULL, -- As it was printed: signing needs it.
    made          BIGINT NOT NULL,
    after_seq     BIGINT NOT NULL, -- It has had the entries up to this one,
    after_event   TEXT   NOT NULL, -- and the next one up to this event.
    resumed       BIGINT NOT NULL, -- How often an admin has moved those two.
    delivered     BIGINT NOT NULL,
    failing_since BIGINT NOT NULL, -- Zero once it takes an event again.
    failed        BIGINT NOT NULL,
    error         TEXT   NOT NULL
);

CREATE TABLE mailboxes (
    user_name TEXT   PRIMARY KEY,
    address   TEXT   NOT NULL,
    choices   TEXT   NOT NULL, -- JSON: where he differs from his role's usual alerts.
    after_seq BIGINT NOT NULL, -- The journal's head when he was given an address.
    failed    BIGINT NOT NULL, -- Zero once a message to him is taken again.
    error     TEXT   NOT NULL
);

CREATE TABLE alerts_sent (
    user_name TEXT   NOT NULL,
    alert     TEXT   NOT NULL,
    at        BIGINT NOT NULL,
    PRIMARY KEY (user_name, alert)
);

-- Which node does a job that only one may do. It counts its beats, so no two clocks are compared.
CREATE TABLE leases (
    job    TEXT   PRIMARY KEY,
    holder TEXT   NOT NULL,
    beat   BIGINT NOT NULL
);
