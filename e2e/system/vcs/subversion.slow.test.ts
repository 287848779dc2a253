import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import type { ChangeView } from '../../../main/model/views/starting/change.ts';
import type { ProjectProposal } from '../../../main/model/views/farm/project.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { createSubversion } from '../../support/vcs/central.ts';
import { Shell, writeFiles } from '../../support/vcs/origin.ts';

async function begin() {
  const farm = await newFarm();
  const shell = new Shell(farm);
  return { farm, shell, ...(await createSubversion(shell)) };
}

test('paths are split by a layout, a project, a pattern or a function, and histmax loses no commit', async () => {
  const { farm, url, run, commit } = await begin();
  await commit({ 'trunk/app/a': '', 'branches/old/app/a': '' });
  await farm.write(
    'split.ts',
    `export default { functions: { split: (path) => (path.startsWith('trunk/app/') ? [null, path.slice(10)] : null) } };`,
  );
  const svn = (options: object) => ({ type: 'svn', baseUrl: url, pollInterval: 0, ...options });
  const repositories = {
    layout: svn({ histmax: 2 }),
    project: svn({ project: 'app' }),
    pattern: svn({ splitPattern: '^(?<branch>tags/[^/]+)/(?<file>.+)' }),
    function: svn({ splitFunction: 'split' }),
    single: svn({ baseUrl: undefined, url: `${url}/trunk/app` }),
  };
  await farm.start(JSON.stringify({ plugins: ['./split.ts'], repositories }));
  const pollAll = () =>
    Promise.all(Object.keys(repositories).map((name) => farm.client.post(`/repositories/${name}/poll`)));
  await pollAll();

  await commit({ 'trunk/app/a': 'both', 'branches/old/app/a': 'both' });
  await commit({ 'trunk/README': '' });
  await commit({ 'tags/v1/a': '' });
  await run('copy', 'trunk', 'branches/new');
  await commit({});
  await run('delete', 'branches/old');
  await commit({});
  await pollAll();

  const changes = (await farm.list<ChangeView>('/changes')).reverse();
  const of = (name: string) =>
    changes
      .filter(({ repository }) => repository === name)
      .map(({ revision, branch, files }) => `${revision} ${branch} ${files}`);
  expect(of('layout')).toEqual([
    '2 branches/old app/a',
    '2 trunk app/a',
    '3 trunk README',
    '5 branches/new ',
  ]);
  expect(of('project')).toEqual(['2 branches/old a', '2 trunk a', '5 branches/new ']);
  expect(of('pattern')).toEqual(['4 tags/v1 a']);
  expect(of('function')).toEqual(['2 trunk a']);
  expect(of('single')).toEqual(['2 null a']);
});

test('a working folder becomes a project, whose failures say why they cannot be bisected', async () => {
  const { farm, url, run, commit } = await begin();
  await commit({ 'trunk/Makefile': 'all:\n\t@true\n' });
  await run('checkout', `${url}/trunk`, join(farm.folder, 'widget'));
  await farm.start();

  const proposal = await farm.client.post<ProjectProposal>('/projects/proposal', { location: '~/widget' });
  expect(proposal).toMatchObject({ name: 'widget', branch: 'trunk' });
  expect(proposal.recipes[0]).toMatchObject({ evidence: 'Makefile', bisect: false });
  const steps = [{ type: 'checkout' }, { command: '! test -e bug' }];
  const { buildset } = await farm.client.post<{ buildset: number }>('/projects', {
    name: 'widget',
    url: proposal.url,
    steps,
    bisect: true,
  });
  expect(await farm.finished(buildset)).toMatchObject({ result: 'success' });
  expect(await readFile(join(farm.home, 'farm.yaml'), 'utf8')).toContain(`baseUrl: ${url}`);

  await farm.client.post('/repositories/widget/poll');
  await commit({ 'trunk/bug': '' });
  await farm.client.post('/repositories/widget/poll');
  expect(await farm.buildWhen('widget', 2)).toMatchObject({ result: 'failure', revision: '2' });
  const [{ id }] = await farm.list<{ id: number }>('/problems');
  await farm.until(async () =>
    JSON.stringify(await farm.client.get(`/problems/${id}`)).includes('Bisection needs a git repository'),
  );
  expect((await farm.cli('doctor')).stdout).toMatch(/^svn .*It is installed/m);
});

test('a try from a checkout of every branch needs its top marked, and can be rebuilt but not forced by others', async () => {
  const { farm, url, run, commit } = await begin();
  await commit({
    'trunk/a': 'trunk\n',
    'branches/x/a': 'x\n',
    'branches/x/README': '',
    'branches/x/src/b': '',
  });
  const desk = join(farm.folder, 'desk');
  await run('checkout', url, desk);
  await writeFiles(desk, { 'branches/x/a': 'tried\n' });
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local', allowUntrusted: true } },
      repositories: { widget: { type: 'svn', baseUrl: url, pollInterval: 0 } },
      builders: { a: { workers: 'here', steps: [{ type: 'checkout' }, { command: 'cat a' }] } },
      schedulers: { tries: { type: 'try', builders: 'a', branches: 'branches/*', jobdir: 'jobs' } },
    }),
  );
  const tryWith = (...flags: string[]) =>
    execa(process.execPath, [join(ROOT, 'dist/headrace.cjs'), 'try', ...flags], {
      ...{ cwd: join(desk, 'branches/x/src'), env: farm.env, extendEnv: false, reject: false },
    });

  expect((await tryWith()).stderr).toContain('holds all the branches');
  expect(await tryWith('--try-topfile=README', '--jobdir', join(farm.home, 'jobs'))).toMatchObject({
    exitCode: 0,
  });
  const tried = await farm.buildWhen('a', 1);
  expect(tried).toMatchObject({ branch: 'branches/x', properties: { got_revision: '1' } });
  expect(await farm.text(tried, 'shell')).toBe('tried\n');

  const { client } = await farm.addUser('guest', 'force');
  const { branch, revision } = tried;
  await expect(client.post('/builders/a/force', { branch, revision })).rejects.toThrow(
    'only an administrator',
  );
  await rm(join(farm.home, 'mirrors'), { recursive: true });
  await farm.client.post('/builders/a/builds/1/rebuild', {});
  expect(await farm.text(await farm.buildWhen('a', 2), 'shell')).toBe('tried\n');
});
