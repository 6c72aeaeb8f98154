# Two nodes, PostgreSQL, Redis and a TLS proxy. It has no built-in secret: see docs/operations.md
# for the three lines that .env needs.
name: kordon

x-node: &node
  build: .
  environment:
    KORDON_DATABASE: postgres://kordon@postgres/kordon?sslmode=disable
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    KORDON_REDIS: redis://:${REDIS_PASSWORD:?set it in .env}@redis
    # The nodes publish no port, so from these networks only the proxy can reach them.
    KORDON_TRUSTED_PROXY: 10.0.0.0/8,172.16.0.0/12,192.168.0.0/16
    KORDON_METRICS: :9090
    KORDON_LOG_JSON: "true"
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_started}
  networks: [front, back]
  healthcheck:
    test: [CMD, /kordon, ready, "http://127.0.0.1:8080"]
    interval: 5s
    start_period: 1m
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  logging: &logging
    driver: local

services:
  node1: *node
  node2: *node

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: kordon
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes: ["postgres:/var/lib/postgresql/data"]
    networks: [back]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, kordon]
      interval: 5s
    restart: unless-stopped
    logging: *logging

  # Redis is never the truth, so it keeps nothing.
  redis:
    image: redis:7
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    networks: [back]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
    restart: unless-stopped
    logging: *logging

  proxy:
    image: caddy:2
    environment:
      SITE: ${SITE:?set it in .env to the host name that browsers use}
      TLS: ${TLS:-internal}
      NODES: node1:8080 node2:8080
    ports: ["443:443"]
    volumes:
      - ./examples/deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - ./certs:/certs:ro
      - caddy:/data
    depends_on: [node1, node2]
    networks: [front]
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, "443"]
      interval: 5s
    restart: unless-stopped
    logging: *logging

networks:
  front:
  back:
    internal: true

volumes:
  postgres:
  caddy:
