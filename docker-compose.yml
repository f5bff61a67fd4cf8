# Settings come from a file named .env beside this one: see docs/server.md.
services:
  app:
    build: .
    restart: unless-stopped
    environment:
      VODOHIN_DATABASE_URL: postgresql://vodohin@db/vodohin
      # Apart from the URL, so that the password may hold any character.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      VODOHIN_PUBLIC_URL: ${VODOHIN_PUBLIC_URL:-http://localhost:8000}
      VODOHIN_OPEN_REGISTRATION: ${VODOHIN_OPEN_REGISTRATION:-false}
      VODOHIN_TILE_URL: ${VODOHIN_TILE_URL:-}
      VODOHIN_TILE_ATTRIBUTION: ${VODOHIN_TILE_ATTRIBUTION:-}
      VODOHIN_WORKERS: ${VODOHIN_WORKERS:-2}
      # The port is open to this machine alone, so whoever connects is its proxy.
      FORWARDED_ALLOW_IPS: "*"
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      db:
        condition: service_healthy

  db:
    image: postgres:16-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: vodohin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "vodohin"]
      interval: 5s
      retries: 12

volumes:
  database:
