import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';

const farm = await sharedFarm();
await farm.start(`
workers: { here: { type: local } }
builders:
  full:
    workers: here
    steps:
      - { type: compile, command: 'echo "a.c:1:1: warning: unused"' }
      - { type: setProperty, property: coverage, command: 'echo 8%(buildnumber)s.5' }
      - type: test
        command: >-
          echo '<testsuite name="io"><testcase name="reads" time="%(buildnumber)s"/></testsuite>' > junit.xml
        reports: [junit.xml]
      - type: treeSize
  unbuilt: { workers: here, steps: [{ command: 'true' }] }
`);

test('what real builds measure is given by the API and the command line', async () => {
  await farm.build('full');
  await farm.build('full', { branch: 'topic' });

  const { measures, slowestTests } = JSON.parse((await farm.cli('trends', 'full', '--json')).stdout);
  expect(Object.fromEntries(measures.map(({ name, values }) => [name, values]))).toEqual({
    Duration: [expect.any(Number), expect.any(Number)],
    'Pass rate': [100, 100],
    'Queue time': [expect.any(Number), expect.any(Number)],
    Tests: [1, 1],
    Warnings: [1, 1],
    'Tree size': [expect.any(Number), expect.any(Number)],
    coverage: [81.5, 82.5],
  });
  expect(slowestTests.tests).toMatchObject([{ name: 'reads', durationMs: 2000, usualMs: 1000 }]);

  const { stdout } = await farm.cli('trends', 'full', '--branch', 'topic', '--days', '1');
  expect(stdout).toMatch(/^coverage +82.5 +82.5 +▁$/m);
  expect(stdout).toMatch(/^io reads +2s +█$/m);
});

test('a builder with no builds has empty trends, and an unknown one is refused', async () => {
  expect(await farm.client.get('/builders/unbuilt/trends')).toMatchObject({ builds: [], measures: [] });
  await expect(farm.client.get('/builders/ful/trends')).rejects.toThrow('Did you mean "full"?');
  await expect(farm.client.get('/builders/full/trends?days=0')).rejects.toThrow('days');
});
