import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { GUARDED_PRICE, startCoveredProject } from '../../support/covered-project.ts';
import { ROOT } from '../../support/farm.ts';
import { printed } from '../../support/gate.ts';

const CLI = join(ROOT, 'dist', 'headrace.cjs');
const ONE_WORKER = { workers: { here: { type: 'local' } } };

/** Starts `headrace mcp` in a folder, as a coding agent does. */
async function agentIn(farm: BuildHarness, cwd: string, more: Record<string, string> = {}) {
  const client = new Client({ name: 'test', version: '1' });
  const env = Object.fromEntries(
    Object.entries({ ...farm.env, ...more }).filter(([, value]) => value !== undefined),
  );
  await client.connect(new StdioClientTransport({ command: process.execPath, args: [CLI, 'mcp'], cwd, env }));
  onTestFinished(() => client.close());
  async function call(name: string, input: Record<string, unknown> = {}): Promise<string> {
    const { content, isError } = await client.callTool({ name, arguments: input });
    if (isError) throw new Error(content[0].text);
    return content[0].text;
  }
  return { client, call };
}

test('an agent breaks a test, learns why, mends it, and sees which lines no test runs', async () => {
  const farm = await BuildHarness.forTest();
  const origin = await startCoveredProject(farm);
  await farm.build('unit');
  const work = join(farm.folder, 'work');
  await origin.git('clone', '--quiet', '.', work);
  const { call } = await agentIn(farm, work);
  expect(await call('status')).toMatch(/of shop passed\.[^]*unit .*#1/);

  await writeFile(join(work, 'src', 'price.js'), GUARDED_PRICE.replace('* 3', '* 4'));
  expect(await call('try')).toMatch(/^Build set 2 tries the work.*\nBuilders: unit$/);
  const failed = await call('wait', { buildset: 2 });
  expect(failed).toMatch(/^Build set 2: failure\n {2}unit #2: failure/);
  expect(failed).toMatch(/three for each.*new: It passed on the base[^]*8 == 6/);
  expect(failed).toContain(await call('explain', { builder: 'unit', number: 2 }));
  const found = await call('log', { builder: 'unit', number: 2, search: 'PRICE.test.js:2' });
  expect(found).toMatch(/^\d+: .*[ (]test\/price\.test\.js:2:/m);
  expect(found + failed).not.toContain(farm.folder);

  expect(await call('rebuild', { builder: 'unit', number: 2, failed: true })).toContain('build set 3');
  await writeFile(join(work, 'src', 'price.js'), GUARDED_PRICE);
  await call('try', { builders: ['unit'] });
  const passed = await call('wait', { buildset: 4 });
  expect(passed).toMatch(/^Build set 4: success/);
  expect(passed).toContain("src/price.js:3  console.error('negative');");
});

test('a wait ends at its bound, and a long log comes in small pages', async () => {
  const farm = await BuildHarness.forTest();
  const steps = [{ name: 'count', command: `seq -f '%g ${'x'.repeat(200)}' 3000`, logEnviron: false }];
  await farm.start(JSON.stringify({ ...ONE_WORKER, builders: { unit: { workers: 'here', steps } } }));
  const { call } = await agentIn(farm, farm.folder);
  const build = await farm.build('unit');
  const log = (input: object) => call('log', { builder: build.builder, number: build.number, ...input });

  expect(await log({})).toMatch(/^\d+: 3000 x/m);
  const page = await log({ from: 100, lines: 200 });
  expect(page.length).toBeLessThan(8000);
  const [, last, next] = /(\d+): .*\nTo read on, give from: (\d+)\.$/.exec(page) ?? [];
  expect(Number(next)).toBe(Number(last) + 1);
  const found = await log({ search: '999 x', lines: 2 });
  expect(found).toMatch(/: 999 x+\n\d+: 1999 x+\nMore lines match/);
  expect(await log({ search: '999 x', from: Number(/from: (\d+)/.exec(found)?.[1]) })).toMatch(
    /:\n\d+: 2999 x+\nNo more/,
  );
  await expect(log({ step: 'cont' })).rejects.toThrow('Did you mean "count"?');
  await expect(log({ lines: 5000 })).rejects.toThrow('lines');

  await farm.client.post('/builders/unit/pause');
  const buildset = await farm.force('unit');
  expect(await call('wait', { buildset, seconds: 0.1 })).toMatch(
    /not finished.*\n {2}unit: queued \(.*paused/,
  );
});

test('a build that cleans up after a stop is called stopping', async () => {
  const farm = await BuildHarness.forTest();
  const command = 'echo started; sleep 600';
  const steps = [
    { name: 'work', command },
    { name: 'clean', command, alwaysRun: true },
  ];
  await farm.start(JSON.stringify({ ...ONE_WORKER, builders: { unit: { workers: 'here', steps } } }));
  const { call } = await agentIn(farm, farm.folder);
  const build = { builder: 'unit', number: 1 };
  const stop = () => farm.client.post('/builders/unit/builds/1/stop', {});
  const buildset = await farm.force('unit');
  await printed(farm, build, 'work', 'started');
  await stop();
  await printed(farm, build, 'clean', 'started');
  expect(await call('explain', build)).toBe('unit #1: stopping. Nothing has failed.');
  expect(await call('wait', { buildset, seconds: 0 })).toContain('unit #1: stopping');
  await stop();
  await farm.buildWhen('unit', 1);
});

test('it lists its tools with no master, and then has the rights of its token and no more', async () => {
  const farm = await BuildHarness.forTest();
  const early = await agentIn(farm, farm.folder);
  const { tools } = await early.client.listTools();
  expect(tools.map(({ name, annotations }) => [name, annotations?.readOnlyHint])).toEqual(
    Object.entries({ try: false, wait: true, status: true, explain: true, log: true, rebuild: false }),
  );
  expect(tools[1].inputSchema).toMatchObject({
    required: ['buildset'],
    properties: { seconds: { maximum: 600 } },
  });
  await expect(early.call('wait', { buildset: 1 })).rejects.toThrow('No master is running');

  const origin = await startCoveredProject(farm);
  await farm.build('unit');
  expect(await early.call('wait', { buildset: 1 })).toContain('Build set 1: success');
  const { id, token } = await farm.addUser('agent', 'view');
  const { call } = await agentIn(farm, origin.folder, { HEADRACE_TOKEN: token });
  const build = { builder: 'unit', number: 1 };
  expect(await call('explain', build)).toBe('unit #1: success. Nothing has failed.');
  await expect(call('try')).rejects.toThrow('force');
  await expect(call('rebuild', build)).rejects.toThrow('force');
  await farm.client.delete(`/users/agent/tokens/${id}`);
  await expect(call('explain', build)).rejects.toThrow('revoked');
  expect(await farm.list('/builds')).toHaveLength(1);
});

test("an empty token is refused, and is not taken for the owner's", async () => {
  const options = { env: { HEADRACE_TOKEN: '' }, reject: false, stdin: 'ignore' } as const;
  expect(await execa(process.execPath, [CLI, 'mcp'], options)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('The token is empty'),
  });
});

test('the SDK is in a bundle of its own', async () => {
  const has = async (file: string) =>
    (await readFile(join(ROOT, 'dist', 'cli', file), 'utf8')).includes('tools/list');
  expect([await has('main.cjs'), await has('apart/mcp-sdk.cjs')]).toEqual([false, true]);
});
