# PostgreSQL in place of SQLite. To use it, put these in the .env beside compose.yaml:
#   COMPOSE_FILE=compose.yaml:deploy/compose.postgres.yaml
#   POSTGRES_PASSWORD=what `openssl rand -hex 16` prints
services:
  feedkeep:
    environment:
      DATABASE_URL: postgres://feedkeep:${POSTGRES_PASSWORD}@postgres/feedkeep
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: feedkeep
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env to letters and digits}
    healthcheck:
      # Over TCP, since the server that first creates the database listens on a socket only.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=feedkeep"]
      interval: 5s
      retries: 12
    volumes:
      - postgres:/var/lib/postgresql/data

volumes:
  postgres:
