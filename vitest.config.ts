import { defineConfig } from 'vitest/config';

/** A test file that is named for a system runs on Linux, against stand-ins if need be, and on that system. */
const FOR_OTHER_SYSTEMS = {
  darwin: ['**/*.linux.test.ts'],
  win32: ['**/*.{linux,posix,bsd,darwin}.test.ts'],
};

const OWN_SUITES = '**/*.{ssh,slow,faults,wine}.test.ts';

function suite(name, include, exclude = []) {
  const never = ['**/node_modules/**', ...(FOR_OTHER_SYSTEMS[process.platform] ?? [])];
  return { extends: true, test: { name, include, exclude: [...never, ...exclude] } };
}

export default defineConfig({
  test: {
    // Generous, since tests wait for events and only a hang reaches the limit.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 60_000, interval: 20 } },
    // Most tests wait for other processes, so four keep two cores busy.
    maxWorkers: 4,
    // Loading the master's code anew for each file would take a quarter of the time.
    isolate: false,
    setupFiles: ['e2e/support/restore-globals.ts', 'e2e/support/seed-properties.ts'],
    // No test may download Node or micromamba from the real mirror. One that needs a mirror names its own in farm.yaml.
    env: { HEADRACE_NODE_MIRROR: 'off', HEADRACE_MICROMAMBA_MIRROR: 'off' },
    projects: [
      suite('core', ['**/*.test.ts'], [OWN_SUITES, 'e2e/system/**']),
      suite('system', ['e2e/system/**/*.test.ts'], [OWN_SUITES]),
      suite('ssh', ['**/*.ssh.test.ts']),
      suite('slow', ['**/*.slow.test.ts']),
      suite('faults', ['**/*.faults.test.ts']),
      suite('wine', ['**/*.wine.test.ts']),
    ],
  },
});
