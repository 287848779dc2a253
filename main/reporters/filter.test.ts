import { expect, test } from 'vitest';
import { errorsOf, farmOf } from '../config/load.fixture.ts';
import { passes } from './filter.ts';
import { finished } from './reports.fixture.ts';

const FARM = `
workers: { here: { type: local } }
builders:
  full: { workers: here, steps: [{ command: make }] }
  ports: { workers: here, matrix: { cc: [gcc, clang] }, steps: [{ command: make }] }
`;

async function filterOf(options: string) {
  const farm = await farmOf(`${FARM}reporters: { r: { type: mail, from: ci@example.org, ${options} } }`);
  return farm.reporters.get('r').filter;
}

test.each([
  [null, 'success', 'all'],
  [null, 'failure', 'all failing problem change'],
  ['success', 'warnings', 'all'],
  ['warnings', 'failure', 'all failing problem change'],
  ['success', 'exception', 'all failing problem change'],
  ['failure', 'failure', 'all failing'],
  ['exception', 'failure', 'all failing'],
  ['failure', 'success', 'all change'],
  ['failure', 'cancelled', 'all'],
  ['success', 'retry', 'all'],
])('%s and then %s is reported in the modes: %s', async (previousResult, result, expected) => {
  const filter = await filterOf('');
  const modes = ['all', 'failing', 'problem', 'change'];
  const report = finished({ previousResult, result });
  expect(modes.filter((mode) => passes({ ...filter, mode }, report)).join(' ')).toBe(expected);
});

test.each([
  ['builders: ports', { builder: 'ports-gcc' }, { builder: 'full' }],
  ['categories: [quick]', { category: 'quick' }, { category: null }],
  ['branches: ["release/*", "!release/old"]', { branch: 'release/2' }, { branch: 'release/old' }],
  ['branches: "**"', { branch: 'main' }, { branch: null }],
  ['tries: false', { try: false }, { try: true }],
  ['tries: true, pullRequests: false', { try: true }, { try: true, branch: 'refs/pull/7/head' }],
  [
    'tries: true, pullRequests: true, branches: main',
    { try: true, branch: 'refs/pull/7/head' },
    { branch: 'next' },
  ],
  [
    'pullRequests: true, tries: false',
    { branch: 'refs/pull/7/head' },
    { try: true, branch: 'refs/pull/7/head' },
  ],
])('"%s" takes %o and leaves %o', async (options, taken, left) => {
  const filter = await filterOf(options);
  expect([passes(filter, finished(taken)), passes(filter, finished(left))]).toEqual([true, false]);
});

test('an empty list of builders stops all builds, but not other events', async () => {
  const filter = await filterOf('builders: []');
  expect([passes(filter, finished()), passes(filter, { kind: 'missing' })]).toEqual([false, true]);
});

test.each([
  ['type: mail, from: nobody', 'r.from: expected a mail address'],
  ['type: mail, from: a@b.org, builders: ful', 'there is no builder "ful". Did you mean "full"?'],
  ['type: mail, from: a@b.org, relayhost: "smtp://x"', 'r.relayhost: expected HOST or HOST:PORT'],
  ['type: mail, from: a@b.org, password: x', 'a password needs a "user"'],
  ['type: mail, from: a@b.org, lookup: byLdap', 'there is no function "byLdap"'],
  ['type: mail, from: a@b.org, lookup: { ann: "x@" }', 'r.lookup'],
  ['type: mail, from: a@b.org, subject: "%(secret:key)s"', 'a secret cannot be used here'],
  ['type: webhook, url: "ftp://x"', 'r.url: expected an http or https URL'],
  ['type: webhook, url: "%(secret:hook)s"', 'there is no secret "hook"'],
  ['type: webhook, url: "http://x/%(branch)s"', 'only a secret can be filled in here'],
])('{ %s } is refused', async (entry, message) => {
  const errors = await errorsOf(`${FARM}secrets: { key: { env: KEY } }\nreporters: { r: { ${entry} } }`);
  expect(errors).toEqual([expect.stringContaining(message)]);
});

test('notifyOnMissing needs a mail reporter', async () => {
  expect(await errorsOf('workers: { here: { type: local, notifyOnMissing: ops@example.org } }')).toEqual([
    expect.stringContaining('workers.here.notifyOnMissing: there is no mail reporter'),
  ]);
});
