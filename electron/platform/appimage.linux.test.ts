import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateAppRunScript } from 'app-builder-lib/out/targets/appimage/appImageUtil.js';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { leaveAppImage } from './appimage.linux.ts';

/** The environment in which electron-builder's own `AppRun` starts the app. */
function startedByAppRun(own: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), '.mount_headrace'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const execPath = join(folder, 'app');
  writeFileSync(execPath, `#!${process.execPath}\nconsole.log(JSON.stringify(process.env))`, { mode: 0o755 });
  const appRun = generateAppRunScript({ ExecutableName: 'app', ProductName: 'App' });
  const fromRuntime = { APPDIR: folder, ARGV0: './headrace.AppImage', OWD: '/home' };
  const printed = execFileSync('/bin/bash', ['--norc', '-c', appRun], { env: { ...own, ...fromRuntime } });
  const { PWD: _folder, SHLVL: _level, ...env } = JSON.parse(String(printed));
  return { env, execPath };
}

test.each([
  { PATH: '/usr/bin:/bin' },
  {
    PATH: '/bin',
    LD_LIBRARY_PATH: '/opt/a:/opt/b',
    XDG_DATA_DIRS: '/usr/share/',
    GSETTINGS_SCHEMA_DIR: '/s',
  },
])('all that an AppImage adds to %j is taken out again', (own) => {
  const app = startedByAppRun(own);
  expect(app.env.LD_LIBRARY_PATH).toContain(app.env.APPDIR);
  leaveAppImage(app);
  expect(app.env).toEqual({ ...own, APPDIR: expect.any(String) });
});

test('the variables of a terminal that is itself an AppImage are left alone', () => {
  const env = { APPDIR: '/tmp/terminal', LD_LIBRARY_PATH: '/tmp/terminal/usr/lib' };
  const app = { env: { ...env }, execPath: '/opt/Headrace/headrace-app' };
  leaveAppImage(app);
  expect(app.env).toEqual(env);
});

test('the AppImage is built with a runtime that needs no libfuse2', () => {
  const schema = JSON.parse(readFileSync('node_modules/app-builder-lib/scheme.json', 'utf8'));
  const { appimage } = parse(readFileSync('electron-builder.yml', 'utf8')).toolsets;
  expect(JSON.stringify(schema.definitions.ToolsetConfig.properties.appimage)).toContain(`"${appimage}"`);
  expect(appimage).not.toBe('0.0.0');
});
