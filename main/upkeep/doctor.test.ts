import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { farmOf } from '../config/load.fixture.ts';
import { findHome } from '../files/home.ts';
import { diagnose } from './doctor.ts';

const WITH_GIT = 'repositories: { r: { type: git, url: r } }';

test.each([
  ['2.30.9', 'fault', WITH_GIT],
  ['2.9.5', 'warning', ''],
  ['2.31.0.windows.1', 'ok', WITH_GIT],
  ['3.0.0', 'ok', WITH_GIT],
])('git %s on the master gives "%s"', async (version, status, yaml) => {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  writeFileSync(join(folder, 'git'), `#!/bin/sh\necho git version ${version}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', folder);
  const configuration = { farm: await farmOf(yaml), catalog: builtIns };
  const findings = await diagnose(findHome(folder), { ok: true, configuration });
  expect(findings).toContainEqual({ check: 'git', status, text: expect.stringContaining(version) });
});
