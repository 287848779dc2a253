name: Build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  every-suite:
    runs-on: ubuntu-24.04
    # It takes about 40 minutes on two cores.
    timeout-minutes: 90
    steps:
      # The upgrade test builds the last release from the history.
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      # As root, it installs what the suites need.
      - run: sudo env "PATH=$PATH" .ci/run

  installers:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
            command: release/linux-unpacked/resources/bin/headrace
            runtime: release/linux-unpacked/headrace-app
          - os: macos-latest
            command: release/mac-arm64/Headrace.app/Contents/Resources/bin/headrace
            runtime: release/mac-arm64/Headrace.app/Contents/MacOS/Headrace
          - os: windows-latest
            command: release/win-unpacked/resources/bin/headrace.cmd
            runtime: release/win-unpacked/Headrace.exe
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run: { shell: bash }
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - name: Test what needs no Linux tools
        run: npx vitest run --project core main/model main/text main/patterns main/files main/parsers renderer
      - name: Build the installers
        id: installers
        env:
          CSC_LINK: ${{ runner.os == 'macOS' && secrets.CSC_LINK || '' }}
          CSC_KEY_PASSWORD: ${{ secrets.CSC_KEY_PASSWORD }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_APP_SPECIFIC_PASSWORD: ${{ secrets.APPLE_APP_SPECIFIC_PASSWORD }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          WIN_CSC_LINK: ${{ secrets.WIN_CSC_LINK }}
          WIN_CSC_KEY_PASSWORD: ${{ secrets.WIN_CSC_KEY_PASSWORD }}
        # A secret that is not set arrives empty, which electron-builder would take for a path.
        run: |
          [ -n "$CSC_LINK" ] || unset CSC_LINK
          [ -n "$WIN_CSC_LINK" ] || unset WIN_CSC_LINK
          npm run dist
      - name: Run a build and the self-test from the packed app
        env:
          HEADRACE_HOME: ${{ runner.temp }}/farm
        run: |
          mkdir "$HEADRACE_HOME"
          cp .ci/smoke-farm.yaml "$HEADRACE_HOME/farm.yaml"
          ${{ matrix.command }} start
          trap '${{ matrix.command }} stop' EXIT
          ${{ matrix.command }} force smoke --wait
          ${{ matrix.command }} doctor --worker here
      - name: Run the agent's tests on the packed runtime
        if: ${{ !cancelled() && steps.installers.outcome == 'success' }}
        env: { ELECTRON_RUN_AS_NODE: '1' }
        run: ${{ matrix.runtime }} node_modules/vitest/vitest.mjs run --project core agent/
      - uses: actions/upload-artifact@v4
        with:
          name: installers-${{ runner.os }}
          path: release/headrace-*
          if-no-files-found: error
