import { expect, test } from 'vitest';
import { shellOf } from './shells.ts';

const FOLDER = "C:\\Users\\O'Brien&100%";

test('Windows PowerShell may run the script, though by default it runs none', () => {
  expect(shellOf('powershell', 'win32').argvFor(`${FOLDER}\\1.ps1`)).toEqual([
    ...['powershell', '-ExecutionPolicy', 'RemoteSigned', '-command'],
    ". 'C:\\Users\\O''Brien&100%\\1.ps1'",
  ]);
});

test('a path is changed only for the quotes of PowerShell', () => {
  expect(shellOf('pwsh -File {0}', 'win32').argvFor(FOLDER)).toEqual(['pwsh', '-File', FOLDER]);
});

test('a script for cmd is left to the agent, which can quote any path of a batch file', () => {
  const shell = shellOf('cmd', 'win32');
  expect(shell.argvFor(`${FOLDER}\\1${shell.extension}`)).toEqual([`${FOLDER}\\1.cmd`]);
  expect(shellOf('cmd', 'linux').argvFor('1.cmd')[0]).toBe('cmd');
});

test('cmd is told that a script is UTF-8 only if that matters', () => {
  expect(shellOf('cmd', 'win32').wrap('echo a\n')).toBe('@echo off\r\necho a\r\n');
  expect(shellOf('cmd', 'win32').wrap('echo ñ')).toBe('@echo off\r\nchcp 65001 >nul\r\necho ñ');
});
