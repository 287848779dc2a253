import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { SYSTEM_PATH } from '../builds/tools/tools.fixture.ts';
import { farmYaml, pipelineFarm } from './pipeline-farm.fixture.ts';

test("a pipeline's builder gets its tools and services, for a branch and for a pull request", async () => {
  const bin = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(bin, { recursive: true }));
  await writeFile(join(bin, 'cmake'), '#!/bin/sh\necho cmake version 3.1.0\n', { mode: 0o755 });
  const { farm, origin, push, poll, settled } = await pipelineFarm({
    env: { PATH: `${SYSTEM_PATH}:${bin}`, MAMBA_EXE: undefined },
    repository: 'pipeline: true, pullRequests: true',
    file: `builders:
      test:
        matrix: { cmake: ['3.1'] }
        tools: { cmake: '%(cmake)s' }
        services:
          store: { command: 'echo $PORT > port; exec sleep 600', ready: test -s port }
        steps: ['cmake --version; test %(store-port)s = $(cat ../.services/store/port)']`,
  });
  await push({ a: '' });
  await origin.git('switch', '--detach');
  await origin.commit({ b: '' });
  await origin.git('update-ref', 'refs/pull/1/head', 'HEAD');
  await poll();
  for (const branch of ['main', 'refs/pull/1/head']) {
    const { state, builds } = await settled({ branch });
    expect(state).toBe('passed');
    expect(await farm.text(builds[0], 'cmake')).toBe('cmake version 3.1.0\n');
  }
});

test("a pipeline's builder is reused by its inputs, whichever of the farm's repositories it is in", async () => {
  const { farm, push, settled } = await pipelineFarm({
    file: "builders: { test: { inputs: 'src/**', steps: [ls] } }",
  });
  await (await TestRepository.create(join(farm.folder, 'first'))).commit({ a: '' });
  const first = 'first: { type: git, url: ../first, pollInterval: 0 },';
  await farm.reconfigure(farmYaml({}).replace('repositories: {', `$& ${first}`));
  const numberAfter = async (files: Record<string, string>) =>
    (await settled({ revision: await push(files) })).builds[0].number;
  expect(await numberAfter({ 'src/a': '1' })).toBe(1);
  expect(await numberAfter({ README: '' })).toBe(1);
  expect(await numberAfter({ 'src/a': '2' })).toBe(2);
});
