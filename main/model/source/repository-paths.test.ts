import { expect, test } from 'vitest';
import { checkoutFolderOf, repositoryPaths } from './repository-paths.ts';

test.each([
  ['/w', 'at adds (/w/.try/b/build/test/a.js:3:1)', 'at adds (test/a.js:3:1)'],
  ['/tmp/w', 'file:///private/tmp/w/.try/b/build/a.js and /tmp/w/.try/b/build/b.js', 'a.js and b.js'],
  ['/Application Support/w', 'File "/Application Support/w/.try/b/build/a.py"', 'File "a.py"'],
  ['/Application Support/w', 'at file:///Application%20Support/w/.try/b/build/a.js', 'at a.js'],
  ['C:\\My Farm', 'in C:\\My Farm\\.try\\b\\build\\src\\A.cs:line 3', 'in src\\A.cs:line 3'],
  [
    '/w',
    'docs/.try/b/build/a /w/.try/b/builds/a /usr/lib/a.py',
    'docs/.try/b/build/a /w/.try/b/builds/a /usr/lib/a.py',
  ],
])('under %s, %s reads as %s', (baseDir, text, expected) => {
  expect(repositoryPaths('.try/b/build', `${baseDir}/.try/b/build/sub`)(text)).toBe(expected);
});

const STEPS = [
  { type: 'shell', options: { workdir: '.' }, checksOut: [] },
  { type: 'fetchAndBuild', options: { workdir: 'src/' }, checksOut: ['app'] },
  { type: 'checkout', options: { repository: 'lib', workdir: 'vendor' }, checksOut: ['lib'] },
  { type: 'fetchDocs', options: {}, checksOut: ['docs'] },
];

test.each([
  [null, 'b/src'],
  ['app', 'b/src'],
  ['lib', 'b/vendor'],
  ['docs', 'b/build'],
])(
  "the root of the repository %s is %s, whether a checkout step or a plugin's puts it there",
  (name, root) => {
    expect(checkoutFolderOf({ builddir: 'b', steps: STEPS }, name)).toBe(root);
  },
);

test('a builder with no checkout has its files in the usual folder', () => {
  expect(checkoutFolderOf({ builddir: 'b', steps: [] })).toBe('b/build');
});
