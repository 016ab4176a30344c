# The full image has the compiler that better-sqlite3 needs where it has no prebuilt binary.
FROM node:24-bookworm AS build
WORKDIR /opt/feedkeep
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts && npm rebuild better-sqlite3
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
COPY --from=build /opt/feedkeep/node_modules /opt/feedkeep/node_modules
COPY --from=build /opt/feedkeep/dist /opt/feedkeep/dist
COPY package.json LICENSE /opt/feedkeep/
RUN ln -s /opt/feedkeep/dist/bin/feedkeep.js /usr/local/bin/feedkeep \
  && install -d -o node -g node -m 700 /var/lib/feedkeep
# The user "node", as a number so that Kubernetes can tell that it is not root.
USER 1000:1000
# The database, and the .env that the set-up writes.
WORKDIR /var/lib/feedkeep
VOLUME /var/lib/feedkeep
ENV NODE_ENV=production HOST=0.0.0.0
EXPOSE 3000
ENTRYPOINT ["feedkeep"]
