import { expect, test } from 'vitest';
import { batchInvocation, shellInvocation } from './invocation.windows.ts';

const invocationOf = (...parts) => shellInvocation(parts, 'cmd.exe', 'script.cmd');

test('a line with no values reaches cmd as it was typed', () => {
  const { argv } = invocationOf('echo "hi"!\n');
  expect(argv).toEqual(['cmd.exe', '/d', '/s', '/v:off', '/c', '"echo "hi"!"']);
});

test('values are expanded late, and exclamation marks beside them are escaped', () => {
  const shell = ['tool ', { value: 'a&b' }, '! "', { value: 'c d' }, { value: '' }, '!"'];
  expect(invocationOf(...shell)).toEqual({
    argv: ['cmd.exe', '/d', '/s', '/v:on', '/c', '"tool !HEADRACE_VALUE_0!^^! "!HEADRACE_VALUE_1!^!""'],
    values: { HEADRACE_VALUE_0: 'a&b', HEADRACE_VALUE_1: 'c d' },
  });
});

test.each([
  ['', '""'],
  ['a b', '"a b"'],
  ['say "hi"', '"say \\"hi\\""'],
  ['C:\\Program Files\\', '"C:\\Program Files\\\\"'],
])('the bare value %j is one argument', (value, argument) => {
  expect(invocationOf({ value }).values).toEqual({ HEADRACE_VALUE_0: argument });
});

test('several lines become a batch file, which holds no value and passes on the last status', () => {
  expect(invocationOf('echo 5"\ntool ', { value: 'a b' }, '\n')).toMatchObject({
    script: '@echo off\r\necho 5"\r\ntool !HEADRACE_VALUE_0!\r\nexit %errorlevel%\r\n',
    values: { HEADRACE_VALUE_0: '"a b"', HEADRACE_LINE: '"script.cmd"' },
  });
});

test.each([
  ['--flag', '--flag'],
  ['', '""'],
  ['a&b %PATH%', '"a&b %PATH%"'],
  ['"&calc', '"""&calc"'],
  ['a=b\\', '"a=b\\\\"'],
])('the argument %j reaches a batch file as %s', (value, written) => {
  expect(batchInvocation('a b.cmd', [value], 'cmd.exe').values).toEqual({
    HEADRACE_LINE: `"a b.cmd" ${written}`,
  });
});

test('a line break cannot reach a batch file, which would cut its line there', () => {
  expect(() => batchInvocation('a.cmd', ['a\nb'], 'cmd.exe')).toThrow('cannot hold a line break');
});

test('a strict script checks the status after each whole command, inside brackets too', () => {
  const lines = ['one ^', 'more', '', 'for %%i in (', 'a', ') do (', 'two', ')'];
  const { script } = shellInvocation([lines.join('\n')], 'cmd.exe', 'script.cmd', true);
  const check = 'if errorlevel 1 call exit %%errorlevel%%\r\nif not errorlevel 0 call exit %%errorlevel%%';
  expect(script?.replaceAll(check, 'CHECK').split('\r\n').slice(1, -2)).toEqual([
    ...['one ^', 'more', 'CHECK', ''],
    ...['for %%i in (', 'a', ') do (', 'two', 'CHECK', ')', 'CHECK'],
  ]);
});
