import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LifetimeRecords } from './lifetime-records.windows.ts';
import { listWindowsProcesses, parseProcesses } from './process-list.windows.ts';
import { endTree, treeOf } from './process-tree.windows.ts';

const ROOT = { pid: 4, from: 100, startedBy: 110, until: 200 };

test.each([
  ['the children of an ended process, and theirs', '12<8@900 8<4@150', [8, 12]],
  ['a process that still runs, and its children', '8<4@900 4<2@105', [4, 8]],
  ['no child of an earlier process with its id', '8<4@99 12<8@150', []],
  ['no child of a later process with its id, which has ended too', '8<4@201', []],
  ['no child of a later process with its id, which started before the record ran out', '4<2@180 8<4@190', []],
  ['no child of an earlier process with the id of a child', '8<4@150 12<8@149', [8]],
])('a search finds %s', (_name, table, expected) => {
  const processes = table.split(' ').map((row) => {
    const [pid, parent, startedAt] = row.split(/[<@]/).map(Number);
    return { pid, parent, startedAt };
  });
  expect(treeOf(ROOT, processes).map(({ pid }) => pid)).toEqual(expected);
});

test('a process that is started between the listing and the end of its parent is ended too', async () => {
  const [child, late] = [1, 2].map(() => spawn(process.execPath, ['-e', 'process.stdin.resume()']));
  const list = vi
    .fn(async () => [])
    .mockResolvedValueOnce([{ pid: child.pid, parent: ROOT.pid, startedAt: 150 }])
    .mockResolvedValueOnce([{ pid: late.pid, parent: child.pid, startedAt: 300 }]);
  await Promise.all([once(child, 'exit'), once(late, 'exit'), endTree(ROOT, list)]);
  expect(list).toHaveBeenCalledTimes(3);
});

test("PowerShell's file times become dates, and other lines are passed over", () => {
  expect(parseProcesses('A banner\r\n8 4 116444736010000000\r\n')).toEqual([
    { pid: 8, parent: 4, startedAt: 1000 },
  ]);
});

test.runIf(process.platform === 'win32')(
  'Windows lists this process, with its parent and start',
  async () => {
    const own = (await listWindowsProcesses()).find(({ pid }) => pid === process.pid);
    expect(own?.parent).toBe(process.ppid);
    expect(own?.startedAt).toBeGreaterThan(Date.now() - 3600_000);
    expect(own?.startedAt).toBeLessThan(Date.now());
  },
);

test("a record keeps ahead of the clock while its process runs, and then has the process's end", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
  vi.useFakeTimers({ now: Date.UTC(2026, 0) });
  onTestFinished(() => {
    vi.useRealTimers();
    rmSync(folder, { recursive: true });
  });
  const { until: _until, ...start } = ROOT;
  const exit = Promise.withResolvers();
  const lifetime = new LifetimeRecords(folder).record('mark', start, exit.promise);
  const afterCrash = () => new LifetimeRecords(folder).find('mark');

  vi.advanceTimersByTime(60_000);
  expect(afterCrash()).toEqual({ ...start, until: Date.now() + 3000 });
  exit.resolve(null);
  expect(await lifetime).toEqual({ ...start, until: Date.now() });
  expect(afterCrash()).toEqual(await lifetime);
});
