import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listTree } from './list-tree.ts';

test("a link into the builder's folder is recognised when that lies behind a link, as /tmp does on macOS", async () => {
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'headrace-')));
  onTestFinished(() => rmSync(scratch, { recursive: true }));
  const [real, builddir] = [join(scratch, 'private'), join(scratch, 'tmp')];
  for (const folder of ['out', 'src']) mkdirSync(join(real, folder), { recursive: true });
  symlinkSync(real, builddir, 'junction');
  symlinkSync(join(real, 'src'), join(real, 'out', 'by-real-path'), 'junction');
  symlinkSync(join(builddir, 'src'), join(real, 'out', 'by-given-path'), 'junction');

  const paths = { written: 'out', include: [{ base: 'out', pattern: '', depth: 0, skip: [] }], exclude: [] };
  const { lines } = await listTree(real, { paths, builddir, maxSize: 0 });
  expect(lines.slice(2)).toEqual([
    ['innerLink', '0/by-given-path', 'src'],
    ['innerLink', '0/by-real-path', 'src'],
  ]);
});
