FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY src src
COPY routes routes
COPY jobs jobs
COPY openapi openapi
# This compiles the kernels and the TypeScript into dist, and bundles the command there.
RUN node src/cli/build.js && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 WORKER_PORT=3000 DATA_DIR=/data
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY src/explorer/*.html src/explorer/*.css src/explorer/
# The manual, which the explorer links to.
COPY README.md CITATION.cff ./
COPY docs docs
RUN install -d -o node -g node /data
# The embedded queue, which is used when there is no REDIS_URL.
VOLUME /data
USER node
EXPOSE 3000
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
  CMD node -e "fetch('http://127.0.0.1:' + process.env.PORT + '/healthz').then((r) => process.exit(r.ok ? 0 : 1))"
ENTRYPOINT ["node", "dist/bundle/main.js"]
CMD ["serve"]
