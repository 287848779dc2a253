import { expect, test } from 'vitest';
import { CompilerParser } from './compilers.ts';
import { linesOf } from './parsing.fixture.ts';

function parse(log: string, pattern?: RegExp): string[] {
  const found: string[] = [];
  const parser = new CompilerParser(({ severity, file, line, column, message }) => {
    found.push([severity, file, line, column, message].join('|'));
  });
  for (const line of linesOf(log)) parser.read({ ...line, isMatch: pattern?.test(line.text) });
  parser.end();
  return found;
}

test.each([
  [
    'widget.c:2:7: warning: unused variable ‘n’ [-Wunused]',
    'warning|widget.c|2|7|unused variable ‘n’ [-Wunused]',
  ],
  ['my src/a.c:1:10: fatal error: b.h: No such file', 'error|my src/a.c|1|10|b.h: No such file'],
  ['C:\\src\\a.c:3:1: error: this warning is fatal', 'error|C:\\src\\a.c|3|1|this warning is fatal'],
  ['1>C:\\a (x86)\\a.c(12,5): warning C4101: unused', 'warning|C:\\a (x86)\\a.c|12|5|C4101: unused'],
  ['a.cpp(3) : fatal error C1083: no file', 'error|a.cpp|3||C1083: no file'],
  ['LINK : fatal error LNK1104: no file', 'error||||LNK1104: no file'],
  ['src/a.ts(1,7): error TS2322: wrong type', 'error|src/a.ts|1|7|TS2322: wrong type'],
  ['src/a.ts:1:7 - error TS2322: wrong type', 'error|src/a.ts|1|7|TS2322: wrong type'],
  ['2>error[E0425]: no `x`\nCompiling\n2>  --> src/lib.rs:15:9', 'error|src/lib.rs|15|9|no `x`'],
  ['src/lib.rs:17:19: error[E0308]: mismatched types', 'error|src/lib.rs|17|19|mismatched types'],
  ['error TS18003: No inputs were found', 'error||||TS18003: No inputs were found'],
  ['broken/broken_test.go:2:12: undefined: widget', 'error|broken/broken_test.go|2|12|undefined: widget'],
  ['Sums.java:3: error: cannot find symbol', 'error|Sums.java|3||cannot find symbol'],
  ['[WARNING] /src/Sums.java:[3,43] deprecated', 'warning|/src/Sums.java|3|43|deprecated'],
  ['[ERROR] /C:/Sums.java:[3,4] no\n[ERROR] /C:/Sums.java:[3,4] no', 'error|/C:/Sums.java|3|4|no'],
  ["main.c:(.text+0x5): undefined reference to `f'", "error|main.c|||undefined reference to `f'"],
  ['collect2: error: ld returned 1 exit status', 'error||||ld returned 1 exit status'],
  ['some warning about nothing', 'warning||||some warning about nothing'],
])('%j is read', (log, expected) => {
  expect(parse(log)).toEqual([expected]);
});

test('notes, quoted source and totals are not counted', () => {
  const log = `gcc -Wall -Werror -c a.c
a.c:1:1: note: declared here
    2 |   puts("warning: low");
    List warning = null;
    ^
3 const warning: number = '';
        ~~~~~~~
1 warning generated.
warning: \`widget\` (lib) generated 1 warning (run \`cargo fix\`)
error: could not compile \`widget\` due to 1 previous error; 1 warning emitted
make: *** [Makefile:375: all] Error 1`;
  expect(parse(log)).toEqual([]);
});

test("javac's errors on one line all count", () => {
  expect(parse('A.java:3: error: cannot find symbol\n  f(x, y);\n    ^\n'.repeat(2))).toHaveLength(2);
});

test('a pattern alone decides what is a warning', () => {
  expect(parse('a.c:1: warning: no\nWarning: yes\na.c:2: error: too', /^Warning: /)).toEqual([
    'warning||||Warning: yes',
    'error|a.c|2||too',
  ]);
});
