import { expect, test } from 'vitest';
import { Matching } from './matching.ts';
import { type ProblemMatcher, readMatchers, withMatchers } from './problem-matcher.ts';
import { GO_MATCHERS, NODE_MATCHERS, PYTHON_MATCHERS } from './setup-matchers.ts';

/** Gives each line as a batch of its own, and all as one, which must come to the same. */
async function find(matchers: readonly ProblemMatcher[], text: string): Promise<string[]> {
  const lines = text.split('\n');
  const whole = await new Matching(readMatchers('a.json', matchers), expect.unreachable).read(lines);
  const matching = new Matching(matchers, expect.unreachable);
  for (const [index, line] of lines.entries()) expect(await matching.read([line])).toEqual([whole[index]]);
  return whole
    .filter((found) => found !== undefined)
    .map(
      ({ severity, file, line, column, message }) =>
        `${severity} ${[file, line, column].join(':')} ${message}`,
    );
}

test("Node's matchers find the errors of TypeScript and ESLint", async () => {
  const log = `src/a.ts(3,7): error TS2322: Type 'string' is not assignable to type 'number'.
src/b (old).ts:4:1 - error TS2304: Cannot find name 'x'.

/w/src/c.js
   1:10  error    'a' is defined but never used  no-unused-vars
  12:1   warning  Unexpected console statement   no-console

/w/src/d.js
  2:1  error  Parsing error: Unexpected token

  9:9  error  Not below a file  semi
/w/e.js: line 5, col 2, Warning - Missing semicolon. (semi)`;
  expect(await find(NODE_MATCHERS, log)).toEqual([
    "error src/a.ts:3:7 Type 'string' is not assignable to type 'number'. [TS2322]",
    "error src/b (old).ts:4:1 Cannot find name 'x'. [TS2304]",
    "error /w/src/c.js:1:10 'a' is defined but never used [no-unused-vars]",
    'warning /w/src/c.js:12:1 Unexpected console statement [no-console]',
    'error /w/src/d.js:2:1 Parsing error: Unexpected token',
    'warning /w/e.js:5:2 Missing semicolon. [semi]',
  ]);
});

test("Python's matcher finds where an exception was raised, and Go's the errors of its compiler", async () => {
  const traceback = `Traceback (most recent call last):
  File "/w/a.py", line 9, in <module>
    main()
  File "/w/b.py", line 2, in main
    raise ValueError("no")
ValueError: no`;
  expect(await find(PYTHON_MATCHERS, traceback)).toEqual(['error /w/b.py:2: ValueError("no")']);
  expect(await find(GO_MATCHERS, '# a\n./main.go:4:2: undefined: x\nok a.go 1s')).toEqual([
    'error ./main.go:4:2 undefined: x',
  ]);
});

test('patterns must match lines that follow each other, and without a loop the last matches once', async () => {
  const pattern = [
    { regexp: '^in (.+)', fromPath: 1 },
    { regexp: '^at (.+)', file: 1 },
    { regexp: '^! (.+)', message: 1 },
  ];
  const log = 'in p/x.proj\nat a.c\n! one\n! two\nin p/x.proj\n\nat b.c\n! three';
  expect(await find([{ owner: 'a', severity: 'Notice', pattern }], log)).toEqual(['notice p/a.c:: one']);
});

test('the newest matcher comes first and replaces that of its owner, and an unknown severity is passed over', async () => {
  const of = (owner: string, regexp: string): ProblemMatcher => ({
    owner,
    pattern: [{ regexp, severity: 1, message: 2 }],
  });
  const all = withMatchers([of('a', '(error) (.)'), of('b', '()(.+)')], [of('A', '(\\w+) (..)')]);
  expect(await find(all, 'warning 123\nhint 123')).toEqual(['warning :: 12', 'error :: hint 123']);
});

test('a matcher that takes too long is dropped, and the others go on', async () => {
  const dropped: string[] = [];
  const slow = { owner: 'slow', pattern: [{ regexp: '^(a+)+$', message: 1 }] };
  const found = await new Matching([slow, ...GO_MATCHERS], (owner) => dropped.push(owner)).read([
    'aa',
    `${'a'.repeat(60)}.go:1: no`,
    'aa',
  ]);
  expect(found.map((each) => each?.message)).toEqual(['aa', 'no', undefined]);
  expect(dropped).toEqual(['slow']);
});

test.each([
  [[], /problemMatcher\.0\.pattern: /],
  [[{ regexp: '(', message: 1 }], /"a" has a wrong pattern/],
  [[{ regexp: '(.)', file: 1 }], /no pattern that sets "message"/],
  [[{ regexp: '(.)', message: 1, loop: true }], /"loop" only in the last/],
  [
    [
      { regexp: '(.)', message: 1 },
      { regexp: '(.)', message: 1 },
    ],
    /sets "message" twice/,
  ],
])('a wrong matcher is refused with its file and the reason (%#)', (pattern, reason) => {
  const read = (): unknown => readMatchers('m.json', [{ owner: 'a', pattern }]);
  expect(read).toThrow(reason);
  expect(read).toThrow(/^In m\.json, /);
});
