import { expect, test } from 'vitest';
import { parseUses, repositoriesUsedIn } from './action-name.ts';
import { checkUses } from './check-uses.ts';
import { needlessInputs } from './served-actions.ts';
import { splitArguments } from './split-arguments.ts';
import { type Tool, toToolVersion, versionInFile } from './tool-version.ts';

test.for([
  ['acme/greet@v1', { kind: 'remote', repository: 'acme/greet', path: '', ref: 'v1' }],
  ['acme/.github/a/b/@release/v1', { repository: 'acme/.github', path: 'a/b', ref: 'release/v1' }],
  ['./.github/setup', { kind: 'local', path: './.github/setup' }],
  ['docker://alpine:3', { kind: 'image', image: 'alpine:3' }],
] as const)('%s names an action', ([uses, name]) => {
  expect(parseUses(uses)).toMatchObject(name);
});

test.for(['greet', 'acme/greet', 'acme/..@v1', 'acme/greet/../x@v1', 'acme/greet@-x', 'acme/greet@a/../b'])(
  '%s names no action',
  (uses) => {
    expect(checkUses(uses, {})).toEqual([expect.stringContaining('names no action')]);
  },
);

test('a comment uses no repository', () => {
  const text =
    '- uses: Acme/One@v1 # uses: acme/two@v1\n# - uses: acme/three@v1\n- { uses: "acme/four/x@v1" }';
  expect(repositoriesUsedIn(text)).toEqual(['acme/one', 'acme/four']);
});

test('an input that cannot work is named before the run, unless it is off or an expression', () => {
  expect(checkUses('actions/checkout@v4', { LFS: true, repository: 'acme/other' })).toEqual([
    expect.stringContaining('"lfs" of actions/checkout does not work here'),
    expect.stringContaining('"repository" names acme/other'),
  ]);
  expect(checkUses('actions/checkout@v4', { lfs: false, repository: '${{ github.repository }}' })).toEqual(
    [],
  );
});

test('an input that changes nothing is named, with the reason', () => {
  expect(needlessInputs('actions/checkout', { 'fetch-depth': '0', path: 'x', colour: 'red' })).toEqual([
    'The input "fetch-depth" has no effect: a checkout has the whole history and all tags.',
    `The input "colour" has no effect: Headrace's actions/checkout does not know it.`,
  ]);
});

test.for<[Tool, string, string]>([
  ['node', '20.x', '20'],
  ['node', 'v22.1.0', '22.1.0'],
  ['node', 'lts/*', '24'],
  ['node', 'lts/-1', '22'],
  ['node', 'lts/Hydrogen', '18'],
  ['node', 'node', '*'],
  ['node', '^18.2 || ^20.1', '>=20.1,<21'],
  ['node', '18 || 20', '20'],
  ['node', '>= 18 <=20', '>=18,<21'],
  ['go', '~1.21.3', '>=1.21.3,<1.22'],
  ['python', '~=3.10', '>=3.10,<4'],
  ['python', '==3.12.*', '3.12'],
  ['python', '>3.9, <3.13', '>=3.10,<3.13'],
  ['java', '1.8', '8'],
  ['java', '17.0.2+8', '17.0.2'],
])('%s %s is the version %s', ([tool, written, version]) => {
  expect(toToolVersion(tool, written)).toBe(version);
});

test.for<[Tool, string]>([
  ['python', 'pypy3.10'],
  ['python', '3.13t'],
  ['node', '22-nightly'],
  ['node', 'lts/unknown'],
  ['java', '25-ea'],
])('%s %s is refused, and never taken for another version', ([tool, written]) => {
  expect(() => toToolVersion(tool, written)).toThrow('no version that the farm can provide');
});

test.for<[Tool, string, string, string]>([
  ['node', '.nvmrc', '# ours\r\nlts/iron\r\n', 'lts/iron'],
  ['node', 'web/package.json', '{"engines": {"npm": "9", "node": ">=20"}}', '>=20'],
  ['java', '.tool-versions', 'nodejs 20\njava temurin-17.0.2+8\n', '17.0.2+8'],
  ['go', 'go.mod', 'module x\n\ngo 1.21\ntoolchain go1.22.3\n', '1.22.3'],
  ['python', 'pyproject.toml', '[project]\nrequires-python = ">=3.10"\n', '>=3.10'],
])('the version of %s is found in %s', ([tool, path, text, version]) => {
  expect(versionInFile(tool, path, text)).toBe(version);
});

test("a Docker step's arguments are split at blanks outside double quotes", () => {
  expect(splitArguments(String.raw`-c "a \"b\"" "" x="y z" it's`)).toEqual([
    '-c',
    'a "b"',
    '',
    'x=y z',
    "it's",
  ]);
});
