import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { farmFolder } from './farm-folder.ts';

let base: string;
beforeEach(() => void (base = mkdtempSync(join(tmpdir(), 'headrace-base-'))));
afterEach(() => rmSync(base, { recursive: true }));

/** Leaves what an agent leaves that makes no claim. */
function useWithoutClaim(farmId: string): void {
  mkdirSync(join(base, '.headrace', `${farmId}-box`), { recursive: true });
  writeFileSync(join(base, '.headrace', `${farmId}-box`, 'epoch'), '');
}

function connect(farmId: string, worker = 'box'): string {
  mkdirSync(join(base, '.headrace', `${farmId}-${worker}`), { recursive: true });
  return farmFolder(base, farmId);
}

test('the first farm keeps baseDir, under any name of the worker, and each other farm has its own folder', () => {
  expect(['a', 'b', 'c', 'b'].map((farmId) => connect(farmId))).toEqual([
    base,
    join(base, 'farm-b'),
    join(base, 'farm-c'),
    join(base, 'farm-b'),
  ]);
  expect(connect('a', 'another-name')).toBe(base);
});

test('a farm that built here before there were claims keeps its folders, though a new farm connects first', () => {
  useWithoutClaim('a');
  expect(connect('b')).toBe(join(base, 'farm-b'));
  useWithoutClaim('b');
  expect(connect('b')).toBe(join(base, 'farm-b'));
  expect(connect('a')).toBe(base);
});

test('of two farms that built here before there were claims, only the first to connect stays', () => {
  useWithoutClaim('a');
  useWithoutClaim('b');
  expect([connect('b'), connect('a')]).toEqual([base, join(base, 'farm-a')]);
});

test("no farm moves when the agents' state is deleted", () => {
  connect('a');
  connect('b');
  rmSync(join(base, '.headrace'), { recursive: true });
  expect(['c', 'b', 'a'].map((farmId) => connect(farmId))).toEqual([
    join(base, 'farm-c'),
    join(base, 'farm-b'),
    base,
  ]);
});
