import { lstat, mkdtemp, readFile, rename, rm, stat, symlink, utimes, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { type Clock, systemClock } from '../concurrency/clock.ts';
import { addEntry } from './editing/edit.ts';
import { LiveConfig } from './live-config.ts';
import { farmOf } from './load.fixture.ts';
import { writeStarter } from './starter.ts';

const TEXT = '# größe\nworkers:\n  a: { type: local }\n';
const addWorker = (type: string) => (text: string) => ({
  text: addEntry(text, 'workers', 'b', { type }),
  note: '',
});

async function open(content: string | Buffer = TEXT) {
  const folder = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  const file = join(folder, 'farm.yaml');
  await writeFile(file, content, { mode: 0o600 });
  const config = new LiveConfig(file, builtIns, systemClock, () => undefined);
  onTestFinished(() => config.close());
  await config.reload();
  return { file, config, workers: () => [...config.current.farm.workers.keys()] };
}

test.each([
  ['UTF-8', (text: string) => Buffer.from(text)],
  ['a byte-order mark and CRLF', (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['big-endian UTF-16', (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('an edit keeps %s, and is applied', async (_name, encode) => {
  const { file, config, workers } = await open(encode(TEXT));
  await config.edit(addWorker('local'));
  expect(await readFile(file)).toEqual(encode(`${TEXT}  b:\n    type: local\n`));
  expect(workers()).toEqual(['a', 'b']);
});

test("an edit goes through a symbolic link, and keeps the file's mode", async () => {
  const { file, config } = await open();
  await rename(file, `${file}.real`);
  await symlink(`${file}.real`, file);
  await config.edit(addWorker('local'));
  expect((await lstat(file)).isSymbolicLink()).toBe(true);
  expect((await stat(file)).mode & 0o777).toBe(0o600);
});

test.each([
  ['would break the file', TEXT, 'unheard-of'],
  ['is made to a broken file', `${TEXT}oops: 1\n`, 'local'],
])('an edit that %s is refused, and writes nothing', async (_case, text, type) => {
  const { file, config } = await open(text);
  await expect(config.edit(addWorker(type))).rejects.toThrow(/^farm.yaml:\d+:\d+/);
  expect(await readFile(file, 'utf8')).toBe(text);
});

test('a saved file is followed, and a bad one leaves the last good one in use', async () => {
  const { file, config, workers } = await open();
  const apply = vi.fn();
  // Even a save between the first reading and the start of the watch is seen.
  await writeFile(file, 'workers: [');
  config.follow(apply, expect.unreachable);
  await expect.poll(() => config.errors).toHaveLength(1);
  expect(workers()).toEqual(['a']);
  expect(apply).not.toHaveBeenCalled();

  await writeFile(file, 'workers: { a: { type: local }, b: { type: local } }');
  await expect.poll(workers).toEqual(['a', 'b']);
  expect(config.errors).toEqual([]);
});

test("the starter's examples are valid once they are uncommented", async () => {
  const starter = `${(await open()).file}.starter`;
  await writeStarter(starter);
  const farm = await farmOf((await readFile(starter, 'utf8')).replace(/^ {2}# /gm, '  '));
  expect([...farm.builders.keys()]).toEqual(['full']);
});

const WHOLE = `workers:
  a: { type: local }
retention:
  builds:
    maxCount: 100
builders:
  full:
    workers: [a]
    steps:
      - command: make
      - command: make check
schedulers:
  commits: { type: change, builders: [full] }
`;
const WITHOUT_SCHEDULER = WHOLE.replace(/schedulers:[^]*/, '');

/** A configuration that has not been read yet, with timers that run only when the test says. */
async function withManualTimers(text: string) {
  const { file } = await open(text);
  const timers = new Set<() => void>();
  const clock: Clock = {
    now: () => Date.now(),
    after(ms, callback) {
      if (ms >= 10_000) timers.add(callback);
      return () => timers.delete(callback);
    },
  };
  const config = new LiveConfig(file, builtIns, clock, () => undefined);
  onTestFinished(() => config.close());
  const save = async (next: string): Promise<void> => {
    await writeFile(file, next);
    await config.refresh();
  };
  const letTimePass = async (): Promise<void> => {
    for (const timer of [...timers]) timer();
    await config.refresh();
  };
  return { file, config, save, letTimePass };
}

test('wherever the writing of a file stops, the whole one stays in use', async () => {
  const { config, save } = await withManualTimers(WHOLE);
  await config.reload();
  for (let length = 0; length < WHOLE.length - 1; length++) {
    await save(WHOLE.slice(0, length));
    expect(config.currentText).toBe(WHOLE);
  }
  await save(WHOLE);
  expect(config).toMatchObject({ pending: null, errors: [] });
});

test.each([
  ['removes the scheduler "commits"', `# new\n${WITHOUT_SCHEDULER}`],
  ['removes the builder "full", the worker "a" and the scheduler "commits"', '# new\n'],
  ['changes what "retention" deletes', WHOLE.replace('100', '1')],
])('a file that %s is applied once it has lasted', async (reason, text) => {
  const { config, save, letTimePass } = await withManualTimers(WHOLE);
  await config.reload();
  await save(text);
  expect(config).toMatchObject({ currentText: WHOLE, pending: { reason, appliesAt: expect.any(String) } });
  await expect(config.edit(addWorker('local'))).rejects.toThrow('may be half written');
  await letTimePass();
  expect(config).toMatchObject({ currentText: text, pending: null });
});

test('a file that changes just as its time is up has to last again', async () => {
  const { file, config, save, letTimePass } = await withManualTimers(WHOLE);
  await config.reload();
  await save('# new\n');
  await writeFile(file, WITHOUT_SCHEDULER);
  await letTimePass();
  expect(config.currentText).toBe(WHOLE);
});

test('an empty file is applied only by a reload', async () => {
  const { config, save, letTimePass } = await withManualTimers(WHOLE);
  await config.reload();
  await save('\n');
  await letTimePass();
  expect(config).toMatchObject({ currentText: WHOLE, pending: { reason: 'is empty', appliesAt: null } });
  await config.reload();
  expect(config).toMatchObject({ currentText: '\n', pending: null });
});

test.each([
  ['a new file that lacks what stored work needs waits', WITHOUT_SCHEDULER, 0, false],
  ['a new file that has it all is applied', WHOLE, 0, true],
  ['an old file is applied, whatever it lacks', WITHOUT_SCHEDULER, 60, true],
  ['an empty file waits, however old', '', 60, false],
])('at the start, %s', async (_case, text, ageSeconds, isApplied) => {
  const { file, config } = await withManualTimers(text);
  const savedAt = Date.now() / 1000 - ageSeconds;
  await utimes(file, savedAt, savedAt);
  await config.open(() => ({ schedulers: ['commits'] }));
  expect([config.loadedAt !== null, config.pending === null]).toEqual([isApplied, isApplied]);
});
