name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        node: [20, 22, 24]
    steps:
      - uses: actions/checkout@v4
        with:
          # The install test clones this checkout.
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          check-latest: true
          cache: npm
      - name: Fetch the schemas that Discord's requests and Slack's manifest are checked against
        run: |
          schemas="$RUNNER_TEMP/schemas"
          curl -fsSL --retry 3 --create-dirs -o "$schemas/discord-openapi.json" \
            https://raw.githubusercontent.com/discord/discord-api-spec/HEAD/specs/openapi.json
          curl -fsSL --retry 3 --create-dirs -o "$schemas/slack-manifest.schema.1.0.0.json" \
            https://raw.githubusercontent.com/slackapi/manifest-schema/HEAD/schemas/manifest.schema.1.0.0.json
          echo "FEEDKEEP_SCHEMAS=$schemas" >> "$GITHUB_ENV"
      - run: .ci/run

  image:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      # `poll` creates the database, so it shows that the binding loads and the volume can be written.
      - run: docker compose run --rm --build feedkeep poll
