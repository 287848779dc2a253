import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { errorsOf } from '../config/load.fixture.ts';
import { svn } from './svn/svn.ts';

test.each([
  ['type: svn', 'give "url", or "baseUrl"'],
  ['type: svn, url: a, baseUrl: b', 'not both'],
  ['type: svn, url: "https://ci:hunter2@example.org/a"', 'Put it in a secret'],
  ['type: svn, url: "--config-dir=x"', 'does not begin with "-"'],
  ['type: svn, baseUrl: a, splitPattern: "(?<branch>x"', 'the "(" that begins "(?<branch>x" is not closed'],
  ['type: svn, baseUrl: a, splitPattern: "(?<branch>x)"', 'with the groups'],
  ['type: svn, baseUrl: a, splitFile: branches, splitPattern: "(?<branch>x)(?<file>y)"', 'not both'],
  ['type: svn, baseUrl: a, splitFunction: split', 'no function "split"'],
  ['type: svn, url: a, password: "%(secret:key)s"', 'no secret "key"'],
  ['type: svn, url: a, pullRequests: true', 'only git has pull requests'],
  ['type: hg, baseUrl: a', 'add "defaultBranch"'],
  ['type: darcs, url: a, branches: [b]', 'below "baseUrl"'],
  ['type: cvs, cvsroot: ":pserver:ci:hunter2@example.org:/cvs", cvsmodule: m', 'Put it in a secret'],
  ['type: cvs, cvsroot: /cvs, cvsmodule: m, password: x', 'a password is for a root such as'],
  ['type: arch, url: a, version: widget', 'such as widget--main--1.0'],
  ['type: arch, url: a, version: widget--1, client: baz', 'Add "archive"'],
  ['type: p4, p4base: //depot/...', 'with no "..."'],
])('the repository { %s } is refused', async (entry, message) => {
  const errors = await errorsOf(`repositories:\n  widget: { ${entry} }\n`);
  expect(errors).toEqual([expect.stringContaining(message)]);
});

test('a client that the master lacks is named', async () => {
  const home = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const repository = svn.open(svn.options.parse({ url: 'origin', svnbin: 'no-such-svn' }), {
    home,
    cache: home,
  });

  await expect(repository.poll(null)).rejects.toThrow('"no-such-svn" was not found on the master.');
});
