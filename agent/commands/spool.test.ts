import { mkdtempSync, rmSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { toRecord } from '../protocol/spool-records.ts';
import { Spool } from './spool.ts';

const END = { kind: 'exited', code: 0, at: 1 } as const;
const [ONE, TWO] = [Buffer.from('one'), Buffer.from('two')];

function finishedSpool(): string {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-spool-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const spool = Spool.create(folder);
  spool.append(0, ONE);
  spool.append(0, TWO);
  spool.finish(END);
  return folder;
}

test('a later daemon reads a finished spool from any record on', async () => {
  const read = await Spool.recover(finishedSpool()).read(toRecord(0, ONE).length);
  expect(read).toEqual({ records: toRecord(0, TWO), end: END });
});

test('a spool that lost its tail gives its whole records, and does not claim its end', async () => {
  const folder = finishedSpool();
  truncateSync(join(folder, 'output'), toRecord(0, ONE).length + 5);
  const spool = Spool.recover(folder);
  expect(spool.finished).toBe(false);

  spool.finish({ kind: 'lost' });
  expect(await spool.read(0)).toEqual({ records: toRecord(0, ONE), end: null });
  expect(await spool.read(toRecord(0, ONE).length)).toEqual({
    records: Buffer.alloc(0),
    end: { kind: 'lost' },
  });
});
