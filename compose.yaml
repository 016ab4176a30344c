# docker compose run --rm --build feedkeep setup
# docker compose up -d
services:
  feedkeep:
    build: .
    restart: unless-stopped
    init: true
    # Time to see a post through that is on its way.
    stop_grace_period: 30s
    # Settings in a .env beside this file win over those that the set-up wrote into the volume.
    env_file:
      - path: .env
        required: false
    environment:
      HOST: 0.0.0.0
      PORT: "3000"
    # The web reader, once PUBLIC_URL is set. Only this machine's reverse proxy can reach it.
    ports:
      - "127.0.0.1:${PORT:-3000}:3000"
    volumes:
      - feedkeep:/var/lib/feedkeep
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  feedkeep:
