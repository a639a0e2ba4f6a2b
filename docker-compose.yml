x-service: &service
  build: .
  init: true
  restart: unless-stopped
  # Longer than the 25 s in which the service exits by itself.
  stop_grace_period: 30s

x-on-redis: &on-redis
  <<: *service
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *on-redis
    environment:
      REDIS_URL: redis://redis:6379
      WORKER_THREADS: "0"
      API_KEYS: ${API_KEYS:-}
      RATE_LIMIT: ${RATE_LIMIT:-}
    ports:
      - "127.0.0.1:3000:3000"

  worker:
    <<: *on-redis
    command: worker
    environment:
      REDIS_URL: redis://redis:6379
      API_KEYS: ${API_KEYS:-}

  redis:
    image: redis:7-bookworm
    command: redis-server /etc/redis/redis.conf --dir /data
    restart: unless-stopped
    volumes:
      - redis:/data
      - ./docker/redis.conf:/etc/redis/redis.conf:ro
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

  # In place of the three above: one container, with the embedded queue.
  standalone:
    <<: *service
    profiles: [standalone]
    environment:
      API_KEYS: ${API_KEYS:-}
      RATE_LIMIT: ${RATE_LIMIT:-}
    ports:
      - "127.0.0.1:3000:3000"
    volumes:
      - queue:/data

volumes:
  queue:
  redis:
