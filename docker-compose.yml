# docker compose up --build --scale worker=4
x-pairwise: &pairwise
  build: .
  init: true
  read_only: true
  tmpfs: [/tmp]
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *pairwise
    command: [pairwise, serve]
    environment:
      PAIRWISE_REDIS_URL: redis://redis:6379
      PAIRWISE_API_KEYS: ${PAIRWISE_API_KEYS:-}
    ports:
      - 127.0.0.1:8000:8000

  worker:
    <<: *pairwise
    command: [pairwise, worker]
    environment:
      PAIRWISE_REDIS_URL: redis://redis:6379
    healthcheck:
      test: [CMD, pairwise, health, --worker]
    deploy:
      replicas: 2

  redis:
    image: redis:7-alpine
    # Twice the budget of the store, so that the service refuses jobs before Redis has to.
    command: [redis-server, --appendonly, "yes", --maxmemory, 2gb, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes:
      - jobs:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s

volumes:
  jobs:
