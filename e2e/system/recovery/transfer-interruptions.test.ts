import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findHome } from '../../../main/files/home.ts';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';

const BYTES = randomBytes(6_000_000);

/** Passes a shell's traffic. If a file named `hold` exists when it starts, it drops all after 3 MB. */
const VALVE = `
const { existsSync, writeFileSync } = require('node:fs');
const shell = require('node:child_process').spawn('sh', { stdio: ['pipe', 'pipe', 'inherit'] });
let left = existsSync(__dirname + '/hold') ? 3e6 : Infinity;
for (const [from, to] of [[process.stdin, shell.stdin], [shell.stdout, process.stdout]]) {
  from.on('data', (bytes) => {
    if ((left -= bytes.length) > 0) to.write(bytes);
    else writeFileSync(__dirname + '/held', String(process.pid));
  });
  from.on('end', () => process.exit());
}`;

const ENDS = { upload: ['base/b/build/big', 'to/file'], download: ['big', 'base/b/build/to/file'] };

interface Held {
  farm: TestFarm;
  target: string;
  cut(): void;
}

async function holdHalfWay(type: keyof typeof ENDS): Promise<Held> {
  const farm = await newFarm();
  const inHome = (path: string): string => join(farm.home, path);
  const [source, target] = ENDS[type];
  const files = { 'valve.cjs': VALVE, hold: '', held: '', [source]: BYTES, [target]: 'old' };
  for (const [name, content] of Object.entries(files)) await farm.write(name, content);
  await farm.start(`
workers:
  w: { type: command, command: [${process.execPath}, ${inHome('valve.cjs')}], baseDir: ${inHome('base')} }
builders:
  b: { workers: [w], steps: [{ type: ${type}, src: big, dest: to/file }] }`);
  await farm.force('b');
  let valve = 0;
  await expect.poll(() => (valve = Number(fs.readFileSync(inHome('held'), 'utf8')))).toBeGreaterThan(0);
  expect(fs.readFileSync(inHome(target), 'utf8')).toBe('old');
  fs.rmSync(inHome('hold'));
  return { farm, target: inHome(target), cut: () => process.kill(valve) };
}

async function expectNoDraft({ farm, target }: Held): Promise<void> {
  const { drafts } = findHome(farm.home);
  await expect.poll(() => fs.readdirSync(join(target, '..'))).toEqual(['file']);
  await expect.poll(() => (fs.existsSync(drafts) ? fs.readdirSync(drafts) : [])).toEqual([]);
}

const BREAKS = {
  'a cut connection': async (held: Held) => held.cut(),
  'a killed master': async ({ farm }: Held) => {
    await farm.stop('SIGKILL');
    await farm.start();
  },
};

for (const type of ['upload', 'download'] as const) {
  test.each(Object.entries(BREAKS))(`${type} outlasts %s`, async (_name, breakIt) => {
    const held = await holdHalfWay(type);
    await breakIt(held);
    expect((await held.farm.buildWhen('b', 1)).result).toBe('success');
    expect(fs.readFileSync(held.target).equals(BYTES)).toBe(true);
    await expectNoDraft(held);
  });

  test(`${type} that is stopped half way leaves the old file`, async () => {
    const held = await holdHalfWay(type);
    await held.farm.client.post('/builders/b/builds/1/stop');
    expect((await held.farm.buildWhen('b', 1)).result).toBe('cancelled');
    held.cut();
    await expectNoDraft(held);
    expect(fs.readFileSync(held.target, 'utf8')).toBe('old');
  });
}
