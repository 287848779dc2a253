import { expect, test } from 'vitest';
import { buildPath } from '../../client/client.ts';
import { startWith } from './plugin-step.fixture.ts';

test('a step sets properties, text and result, and adds logs, links and diagnostics', async () => {
  const farm = await startWith(async (step) => {
    const lines = [];
    step.observe(({ text, stream }) => lines.push(stream + ':' + text), { maxLength: 12 });
    await step.run({ command: "printf '\\033[1mbold\\033[m\\n0123456789abcdef\\n1%%\\r9%%'" });
    step.setProperty('lines', lines.join('|'));
    step.addLog('notes', 'one\ntwo\n');
    step.addLink('coverage', 'https://example.org/coverage');
    step.addDiagnostic({ severity: 'warning', message: 'unused', file: 'a.c', line: 3 });
    return { result: 'warnings', text: await step.readLog('notes') };
  });
  const build = await farm.build('b');

  expect(build.properties.lines).toBe('stdout:bold|stdout:0123456789ab|stdout:9%');
  expect(build.propertySources.lines).toBe('step mine');
  expect(build.steps[0]).toMatchObject({
    result: 'warnings',
    text: 'one\ntwo\n',
    links: [{ name: 'coverage', url: 'https://example.org/coverage' }],
    diagnostics: { errors: 0, warnings: 1 },
  });
  expect(await farm.list(`${buildPath(build)}/diagnostics`)).toMatchObject([
    { step: 'mine', file: 'a.c', line: 3 },
  ]);
});

test('Stop ends a step whose code never returns', async () => {
  const farm = await startWith(() => new Promise(() => undefined));
  await farm.force('b');
  const build = await farm.buildWhen('b', 1, ({ steps }) => steps[0].state === 'running');
  await farm.client.post(`${buildPath(build)}/stop`);
  expect((await farm.buildWhen('b', 1)).result).toBe('cancelled');
});
