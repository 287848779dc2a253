import fc from 'fast-check';
import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { errorsOf } from '../load.fixture.ts';
import { addEntry } from './edit.ts';
import { nameRepository } from './name-repository.ts';
import { renameEntry } from './rename.ts';
import { describeSections } from './sections.ts';

const sections = describeSections(builtIns);

// Each name is a word that stands nowhere else, so a rename must do what a search and replace does.
const FARM = `x-common: &common
  workers: [WORKER]   # shared
  locks: LOCK
repositories: { REPOSITORY: { type: git, url: somewhere } }
workers:
  WORKER: { type: local }
  other: { type: local }
secrets:
  SECRET: { env: KEY }
locks:
  LOCK: { scope: worker, maxCountForWorker: { WORKER: 003 } }
  second: {}
builders:
  BUILDER:
    <<: *common
    steps:
      - { type: checkout, repository: "REPOSITORY" }
      - command: |
          echo 3.10
          deploy %(secret:SECRET)s
        env: { KEY: '%(secret:SECRET)s' }
      - { type: trigger, schedulers: SCHEDULER }
  twin: { <<: *common, factory: { type: go, checkout: { repository: REPOSITORY } } }
  MATRIX:
    matrix: { v: [3.10, 007], worker: [WORKER, other] }
    steps: [{ command: make, locks: [second, { lock: LOCK, mode: exclusive }] }]
schedulers:
  SCHEDULER: { type: triggerable, builders: [MATRIX-3.10-WORKER] }
  after: { type: dependent, upstream: SCHEDULER, builders: [BUILDER, MATRIX] }
  commits: { type: change, repository: REPOSITORY, builders: BUILDER }
`;

const ENTRIES = {
  WORKER: 'workers',
  LOCK: 'locks',
  REPOSITORY: 'repositories',
  SECRET: 'secrets',
  BUILDER: 'builders',
  MATRIX: 'builders',
  SCHEDULER: 'schedulers',
};

function rename(text: string, section: string, from: string, to: string) {
  const kind = sections.find(({ key }) => key === section)?.noun ?? '';
  return renameEntry(text, section, { kind, from, to }, sections);
}

test.each(Object.entries(ENTRIES))(
  'renaming %s changes every reference, and nothing else',
  (name, section) => {
    expect(rename(FARM, section, name, 'new').text).toBe(FARM.replaceAll(name, 'new'));
  },
);

test('a worker of a matrix takes its builders along', () => {
  expect(rename(FARM, 'workers', 'WORKER', 'new one').renames).toEqual([
    { kind: 'worker', from: 'WORKER', to: 'new one' },
    { kind: 'builder', from: 'MATRIX-3.10-WORKER', to: 'MATRIX-3.10-new_one' },
    { kind: 'builder', from: 'MATRIX-007-WORKER', to: 'MATRIX-007-new_one' },
  ]);
});

test('the same word is left alone where it is no reference', () => {
  const text =
    'workers:\n  a: { type: local } # a\nbuilders:\n  a: { workers: a, steps: [{ command: a }] }\n';
  expect(rename(text, 'workers', 'a', 'b').text).toBe(
    text.replace('  a: { type', '  b: { type').replace('workers: a', 'workers: b'),
  );
});

test('a rename is refused where an anchor makes a reference into other text too', () => {
  const text = 'workers:\n  a: { type: local }\nbuilders:\n  b: { workers: [&name a], category: *name }\n';
  expect(() => rename(text, 'workers', 'a', 'z')).toThrow('cannot be changed safely');
});

test('the farm stays valid through renames to names that YAML would misread', async () => {
  const entries = fc.shuffledSubarray(Object.entries(ENTRIES), { minLength: 1, maxLength: 3 });
  const names = fc.shuffledSubarray(['007', '1.10', 'true', 'null', 'a b', 'größe', 'x@y', '5'], {
    minLength: 3,
  });
  const property = fc.asyncProperty(entries, names, async (chosen, to) => {
    const text = chosen.reduce(
      (sofar, [name, section], index) => rename(sofar, section, name, to[index]).text,
      FARM,
    );
    expect(await errorsOf(text)).toEqual([]);
    for (const [name] of chosen) expect(text).not.toContain(name);
  });
  await fc.assert(property, { seed: 5, numRuns: 25 });
});

test('before a second repository is added, the first is named wherever it was implied', async () => {
  const text = `x-steps: &steps [{ type: checkout }]
repositories: { one: { type: git, url: a } }
workers: { w: { type: local } }
builders:
  a: { workers: w, steps: *steps }
  b: { workers: w, steps: *steps }
  c: { workers: w, factory: go }
  d:
    workers: w
    factory:
      type: cargo # fast
schedulers: { s: { type: change, builders: a }, t: { type: triggerable, builders: a } }
reporters: { r: { type: github, token: x, project: a/b, apiUrl: 'https://example.org' } }
`;
  const named = nameRepository(text, sections);
  expect(named).toBe(
    text
      .replace('type: checkout', 'type: checkout, repository: one')
      .replace('change, builders: a', 'change, builders: a, repository: one')
      .replace("example.org'", "example.org', repository: one")
      .replace('factory: go', 'factory: { type: go, checkout: { repository: one } }')
      .replace('# fast\n', '# fast\n      checkout:\n        repository: one\n'),
  );
  expect(await errorsOf(addEntry(named, 'repositories', 'two', { type: 'git', url: 'b' }))).toEqual([]);
});
