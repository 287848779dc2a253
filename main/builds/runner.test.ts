import { expect, test } from 'vitest';
import { gate, printed } from '../../e2e/support/gate.ts';
import { processesUnder } from '../../e2e/support/processes.ts';
import { BuildHarness } from './build-harness.fixture.ts';

const BUILD = { builder: 'a', number: 1 };

test('a build whose agent is killed ends as retry, and its request is built again', async () => {
  const farm = await BuildHarness.forTest();
  const command = `echo started; [ %(buildnumber)s = 2 ] || ${gate(farm, 'never').wait}`;
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      builders: { a: { workers: 'here', steps: [{ command }] } },
    }),
  );
  const buildset = await farm.force('a');
  await printed(farm, BUILD, 'shell', 'started');

  const daemon = processesUnder(farm.folder).find(({ argv }) => argv.includes('daemon'));
  process.kill(daemon.pid, 'SIGKILL');

  expect(await farm.finished(buildset)).toMatchObject({
    result: 'success',
    builds: [{ result: 'retry' }, { result: 'success' }],
  });
  expect(await farm.text(BUILD, 'shell')).toBe('started\n');
});
