# This file has not been run: see docs/install.md.
services:
  teleops:
    build: .
    ports: ["127.0.0.1:8080:8080"]
    environment:
      TELEOPS_DATABASE_URL: postgres://teleops:${POSTGRES_PASSWORD:?set it to letters and digits}@postgres/teleops?sslmode=disable
      TELEOPS_PUBLIC_URL: ${TELEOPS_PUBLIC_URL:-http://127.0.0.1:8080}
    volumes: ["data:/var/lib/teleops"]
    depends_on:
      postgres: { condition: service_healthy }
    restart: unless-stopped
    stop_grace_period: 60s
  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: teleops
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, teleops]
      interval: 2s
      retries: 30
    restart: unless-stopped
volumes:
  data:
  postgres:
