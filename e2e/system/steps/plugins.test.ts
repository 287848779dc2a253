import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { buildPath } from '../../../main/client/client.ts';
import { ROOT } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';

const example = (name) => readFile(join(ROOT, 'resources/examples/plugins', name), 'utf8');

const stepPlugin = (body) => `
  import { definePlugin, defineStep, z } from 'headrace/plugin';
  export default definePlugin({ steps: { mine: defineStep({ options: z.object({}), async run(step) { ${body} } }) } });`;

const farmWith = (...steps) => `
  plugins: [./plugins/mine.ts]
  workers: { here: { type: local } }
  builders: { b: { workers: here, steps: [${steps.join(', ')}] } }`;

async function startWith(plugin, config = farmWith('{ type: mine }')) {
  const farm = await newFarm();
  await farm.write('plugins/mine.ts', plugin);
  return farm.start(config);
}

/** A shell command that waits until the test writes the file of this name in the home. */
const gate = (name) => `until [ -e "$HEADRACE_HOME/${name}" ]; do sleep 0.02; done`;

test('the counter example lists tests, fails the step on one, and drives the ETA', async () => {
  const script = `for n in 1 2 3; do echo "check $n: ok"; done; ${gate('go')}; echo "check last: %(last:-ok)s"`;
  const farm = await startWith(
    await example('counter.ts'),
    farmWith(`{ type: countChecks, command: '${script}' }`),
  );

  await farm.force('b');
  const first = await farm.buildWhen('b', 1, (build) => build.steps[0].tests.passed === 3);
  expect(first.steps[0]).toMatchObject({ state: 'running', text: '3 passed', eta: null });
  await farm.write('go', '');
  const [learnt] = (await farm.buildWhen('b', 1)).steps;
  const took = Date.parse(learnt.finishedAt) - Date.parse(learnt.startedAt);

  await farm.reconfigure(farmWith(`{ type: countChecks, command: '${script.replace('/go', '/again')}' }`));
  await farm.force('b', { properties: { last: 'failed' } });
  const second = await farm.buildWhen('b', 2, (build) => build.steps[0].tests.passed === 3);
  // Three of the four checks are done, so a quarter of the time was left when it said so.
  expect(Date.parse(second.steps[0].eta)).toBeLessThanOrEqual(Date.now() + took / 4 + 1);
  expect(second.eta).toBe(second.steps[0].eta);
  await farm.write('again', '');

  const finished = await farm.buildWhen('b', 2);
  expect(finished).toMatchObject({ result: 'failure', eta: null, text: 'countChecks: 1 failed, 3 passed' });
  const [failed] = await farm.list(`${buildPath(finished)}/tests`);
  expect(failed).toMatchObject({ suite: 'checks', name: 'last', status: 'failed' });
  expect((await farm.rows(finished, 'countChecks'))[failed.row]).toBe('check last: failed');
});

test('the summary example adds a page that is served in a sandbox', async () => {
  const step = `{ type: summary, title: Sizes, command: [printf, '3 a.c\\n12 <b>.c\\n'] }`;
  const farm = await startWith(await example('summary.ts'), farmWith(step));
  const build = await farm.build('b');
  expect(build.steps[0]).toMatchObject({
    text: '2 entries',
    logs: [{ name: 'stdio' }, { name: 'summary', kind: 'html' }],
  });

  const get = (log) =>
    fetch(`${farm.url}/api/v1${buildPath(build)}/steps/summary/logs/${log}/html`, {
      headers: { authorization: `Bearer ${farm.token}` },
    });
  const page = await get('summary');
  expect(page.headers.get('content-security-policy')).toMatch(/^sandbox; default-src 'none'/);
  expect(await page.text()).toContain('<td>&#60;b&#62;.c<td>12');
  expect((await get('stdio')).status).toBe(404);
});

test('a plugin that throws gives an exception with its stack in the log, and the master goes on', async () => {
  const farm = await startWith(
    stepPlugin(`
      setTimeout(() => { throw new Error('from a timer'); });
      void Promise.reject(new Error('from a promise'));
      if (step.properties.where === 'observer') step.observe(() => { throw new Error('cannot listen'); });
      else if (step.properties.where === 'link') step.addLink('x', 'javascript:alert(1)');
      else if (step.properties.where === 'result') return undefined;
      else throw new Error('cannot go on');
      return step.run({ command: 'echo one; sleep 600' });`),
  );
  const thrown = await farm.build('b');
  expect(thrown).toMatchObject({ result: 'exception', text: 'mine: cannot go on' });
  expect((await farm.rows(thrown, 'mine')).join('\n')).toMatch(
    /Error: cannot go on\n\s+at .*plugins\/mine\.ts:\d+/,
  );

  const failIn = async (where) => (await farm.build('b', { properties: { where } })).text;
  expect(await failIn('observer')).toBe('mine: cannot listen');
  expect(await failIn('link')).toContain('needs an http or https URL');
  expect(await failIn('result')).toContain('The step gave no result');
});

test.each([
  ['words.ts', (word) => `export const word: string = '${word}';`],
  ['words.json', (word) => JSON.stringify({ word })],
])(
  'saving %s, which a plugin imports, reloads it and leaves a running build alone',
  async (file, holding) => {
    const farm = await newFarm();
    await farm.write(`plugins/${file}`, holding('old'));
    await farm.write(
      'plugins/mine.ts',
      `import { word } from './${file}';${stepPlugin(`return { result: 'success', text: word };`)}`,
    );
    await farm.start(farmWith(`{ command: '${gate('go')}' }`, '{ type: mine }'));
    await farm.force('b');
    await farm.buildWhen('b', 1, ({ steps }) => steps[0].state === 'running');

    const { configLoadedAt } = await farm.client.get('/farm');
    await farm.write(`plugins/${file}`, holding('newer'));
    await farm.until(async () => (await farm.client.get('/farm')).configLoadedAt !== configLoadedAt);
    await farm.write('go', '');

    expect((await farm.buildWhen('b', 1)).steps[1].text).toBe('old');
    expect((await farm.build('b')).steps[1].text).toBe('newer');
  },
);

test('after a kill, a step is replayed: nothing runs or counts twice, and an edited one is an exception', async () => {
  const plugin = (last) =>
    stepPlugin(`
      step.observe(({ text, row }) => step.addTest({ suite: '', name: text, status: 'passed', row }));
      const random = await step.once('random', () => Math.random());
      await step.run({ command: 'echo ran >> "$HEADRACE_HOME/runs"; echo ' + random });
      await step.run({ command: 'echo two; ${gate('go')}; echo ${last}' });
      return { result: 'success' };`);
  const farm = await startWith(plugin('three'));
  const interrupt = async (number) => {
    await farm.force('b');
    await farm.buildWhen('b', number, ({ steps }) => steps[0].tests.passed === 2);
    await farm.stop('SIGKILL');
  };

  await interrupt(1);
  await farm.write('plugins/mine.ts', plugin('edited'));
  await farm.start();
  expect(await farm.buildWhen('b', 1)).toMatchObject({
    result: 'exception',
    text: expect.stringContaining('something else'),
  });

  await interrupt(2);
  await farm.write('go', '');
  await farm.start();
  const build = await farm.buildWhen('b', 2);
  expect(build.steps[0]).toMatchObject({ result: 'success', text: '3 passed' });
  expect(await farm.list(`${buildPath(build)}/tests`)).toHaveLength(3);
  expect(await readFile(join(farm.home, 'runs'), 'utf8')).toBe('ran\nran\n');
});

test('an npm package supplies a change source, a scheduler and a function', async () => {
  const farm = await newFarm();
  await farm.write('node_modules/farm-extras/package.json', '{ "type": "module", "exports": "./index.js" }');
  await farm.write(
    'node_modules/farm-extras/index.js',
    `import { readFile } from 'node:fs/promises';
     import { defineChangeSource, definePlugin, defineScheduler, integer, text, z } from 'headrace/plugin';
     export default definePlugin({
       changeSources: { lines: defineChangeSource({
         options: z.object({ file: text() }),
         async poll({ options, position, home }) {
           const lines = (await readFile(home + '/' + options.file, 'utf8')).split('\\n').filter(Boolean);
           return { position: lines.length, changes: lines.slice(position ?? 0).map((who) => ({ who })) };
         },
       }) },
       schedulers: { everyNth: defineScheduler({
         options: z.object({ n: integer(1) }),
         summary: ({ n }) => 'After ' + n + ' changes',
         initialState: () => ({ changes: [] }),
         onChange({ options, state, submit }, change) {
           if (state.changes.push(change.id) === options.n) submit({ reason: 'enough', changes: state.changes.splice(0) });
         },
       }) },
       functions: { never: () => false },
     });`,
  );
  await farm.write('authors.txt', 'first\n');
  await farm.start(`
    plugins: farm-extras
    workers: { here: { type: local } }
    changeSources: { authors: { type: lines, file: authors.txt } }
    schedulers: { pairs: { type: everyNth, n: 2, builders: b } }
    builders: { b: { workers: here, steps: [{ command: exit 1, doStepIf: never }] } }`);
  await farm.client.post('/repositories/authors/poll');
  await farm.stop();
  await farm.write('authors.txt', 'first\nsecond\n');
  await farm.start();

  expect(await farm.buildWhen('b', 1)).toMatchObject({
    result: 'success',
    reason: 'enough',
    blame: ['first', 'second'],
  });
  expect(await farm.list('/changes')).toHaveLength(2);
});

test.each([
  ['is missing', undefined, /there is no such file or package\. A path starts at /],
  ['has a syntax error', 'export default {', /mine\.ts:1/],
  ['exports nothing', 'export const x = 1;', /export default definePlugin/],
  ['takes the name of a built-in', stepPlugin('').replace('mine:', 'shell:'), /"shell" is already defined/],
])('checkconfig points at a plugin that %s', async (_case, source, message) => {
  const farm = await newFarm();
  if (source) await farm.write('plugins/mine.ts', source);
  await farm.write('farm.yaml', 'plugins:\n  - ./plugins/mine.ts\n');
  const { exitCode, stderr } = await farm.cli('checkconfig');
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/^farm\.yaml:2:5 {2}plugins\[0\]: /);
  expect(stderr).toMatch(message);
});

test('"plugin new" writes a plugin that runs, and that an editor can type-check', async () => {
  const farm = await newFarm();
  expect((await farm.cli('plugin', 'new', 'mine')).stdout).toContain('plugins: [./plugins/mine.ts]');
  expect((await farm.cli('plugin', 'new', 'mine')).exitCode).toBe(1);
  await farm.start(farmWith(`{ type: mine, greeting: 'hi %(buildername)s' }`));
  expect(await farm.text(await farm.build('b'), 'mine')).toBe('hi b\n');

  await farm.write('plugins/wrong.ts', stepPlugin(`return { result: 'splendid' };`));
  const { stdout } = await execa('tsc', ['-p', join(farm.home, 'plugins')], {
    preferLocal: true,
    reject: false,
  });
  expect(stdout).toContain('"splendid"');
  expect(stdout).not.toContain('mine.ts');
});
