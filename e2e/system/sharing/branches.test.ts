import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const farm = await sharedFarm();
const origin = await TestRepository.create(join(farm.home, 'origin'));
const reviewed = await origin.commit({ 'a.txt': 'one\n' });
await origin.git('checkout', '-qb', 'wip');
const unreviewed = await origin.commit({ 'a.txt': 'unreviewed\n' });
await origin.git('tag', '-a', '-m', 'Candidate', 'rc');
await origin.git('checkout', '-q', 'main');
await origin.git('tag', 'main', unreviewed);
const scratch = await TestRepository.create(join(farm.home, 'scratch'));
const elsewhere = await scratch.commit({ 'b.txt': 'elsewhere\n' });

await farm.write(
  'mail.ts',
  `import { definePlugin } from 'headrace/plugin';
  const parse = ({ subject }) => ({ who: 'list', branch: 'main', revision: subject, category: 'mail' });
  export default definePlugin({ functions: { parse } });`,
);
for (const folder of ['new', 'cur', 'tmp']) await farm.write(`mail/${folder}/.keep`, '');
await farm.write('key.txt', 'the-deploy-key');
await farm.start(`
plugins: ./mail.ts
x-deploy: &deploy { name: deploy, command: 'true', doStepIf: { branch: main }, sideEffects: true }
workers: { here: { type: local, allowUntrusted: true } }
secrets: { key: { file: key.txt } }
repositories:
  widget: { type: git, url: origin, pollInterval: 0 }
  scratch: { type: git, url: scratch, pollInterval: 0 }
changeSources: { list: { type: maildir, maildir: mail, parser: parse, repository: widget } }
schedulers:
  mailed: { type: change, categories: mail, builders: mailed }
  child: { type: triggerable, builders: fallback }
  guests: { type: try, branches: main, builders: full }
builders:
  full: { workers: here, steps: [{ type: checkout, repository: widget }, *deploy] }
  mailed: { workers: here, steps: [{ type: checkout, repository: widget }, *deploy] }
  fallback: { workers: here, steps: [{ type: checkout, repository: widget, branch: main }, *deploy] }
  parent: { workers: here, steps: [{ type: trigger, schedulers: child, waitForFinish: true }] }
  echo:
    workers: here
    parameters: { text: {} }
    steps: [{ command: 'echo "%(text)s %(reason)s"' }]
`);
const poll = () => farm.client.post('/repositories/widget/poll');
await poll();
const hook = (await farm.addUser('hook', 'report')).client;
const dev = (await farm.addUser('dev', 'force')).client;

const report = (change: object) => hook.post('/changes', { who: 'dev', repository: 'widget', ...change });

async function finish(submitted: Promise<unknown>) {
  const { builds } = await farm.finished(((await submitted) as { buildset: number }).buildset);
  return farm.show(builds[0]);
}
const force = (builder: string, body: object) => finish(dev.post(`/builders/${builder}/force`, body));
const deployOf = ({ steps }) => steps.find(({ name }) => name === 'deploy').result;

test.each([
  ['main, though a tag of that name has it', { branch: 'main', revision: unreviewed }],
  ['the whole ref of main', { branch: 'refs/heads/main', revision: unreviewed }],
  ['main, by an abbreviation', { branch: 'main', revision: unreviewed.slice(0, 8) }],
  ['main, by the name of its branch', { branch: 'main', revision: 'wip' }],
  ['a branch that does not exist', { branch: 'release/9', revision: unreviewed }],
])('a commit of another branch cannot be reported or forced as one of %s', async (_case, source) => {
  const message = 'is on no branch or tag named';
  await expect(report(source)).rejects.toThrow(message);
  await expect(report({ ...source, repository: undefined })).rejects.toThrow(message);
  for (const builder of ['full', 'parent'])
    await expect(dev.post(`/builders/${builder}/force`, source)).rejects.toThrow(message);
});

test('a push is refused whole if its branch lacks one commit, and no branch means the default one', async () => {
  const changes = [reviewed, unreviewed].map((revision) => ({ who: 'dev', revision }));
  await expect(hook.post('/pushes', { repository: 'widget', changes })).rejects.toThrow(
    "repository's default",
  );
  expect(await farm.list('/changes')).toEqual([]);
});

test.each(['wip', 'refs/heads/wip', 'rc', 'refs/tags/rc'])(
  '%s holds that commit, and its parent',
  async (branch) => {
    for (const revision of [reviewed, unreviewed])
      expect(await report({ branch, revision })).toMatchObject({ revision });
  },
);

test("a checkout's own branch lends its name only to a revision that it holds", async () => {
  expect(deployOf(await force('fallback', { revision: reviewed }))).toBe('success');
  const build = await force('fallback', { revision: unreviewed });
  expect([build.result, build.branch, deployOf(build)]).toEqual(['success', null, 'skipped']);
  await force('parent', { revision: unreviewed });
  const child = await farm.buildWhen('fallback', build.number + 1);
  expect([child.revision, deployOf(child)]).toEqual([unreviewed, 'skipped']);
});

test('a revision that main holds in one repository is never looked for in another', async () => {
  const source = { branch: 'main', revision: elsewhere };
  expect(await report({ ...source, repository: undefined })).toMatchObject({ repository: 'scratch' });
  await origin.git('fetch', '--quiet', scratch.folder, 'main:smuggled');
  await force('parent', source);
  const [child] = await farm.list('/builders/fallback/builds');
  expect(await farm.rows(child, 'checkout')).toContainEqual(
    expect.stringContaining(`now at ${reviewed.slice(0, 10)}`),
  );
});

test('a mail that names main for a commit of another branch checks nothing out', async () => {
  const send = (revision: string) =>
    farm.write(`mail/new/${revision}`, `From: list@example.org\nSubject: ${revision}\n\nA commit.\n`);
  await send(unreviewed);
  const forged = await farm.buildWhen('mailed', 1);
  expect([forged.text, deployOf(forged)]).toEqual([expect.stringContaining('does not hold it'), 'skipped']);
  await send(reviewed);
  expect(deployOf(await farm.buildWhen('mailed', 2))).toBe('success');
});

test('a tag named main does not put a try on top of main', async () => {
  const patch = Buffer.from('--- /dev/null\n+++ b/new.txt\n@@ -0,0 +1 @@\n+new\n').toString('base64');
  const work = { patch, repository: 'widget', branch: 'main' };
  await expect(dev.post('/try', { ...work, base: unreviewed })).rejects.toThrow('on top of main');
  expect(deployOf(await finish(dev.post('/try', { ...work, base: reviewed })))).toBe('skipped');
});

test("a caller's text names no secret, and a branch leads to no other folder", async () => {
  const text = '%(secret:key)s';
  expect(await farm.text(await force('echo', { properties: { text }, reason: text }), 'shell')).toBe(
    `${text} ${text}\n`,
  );
  await expect(dev.post('/builders/full/force', { branch: '../other' })).rejects.toThrow('is no branch');
});

test('a commit that a force push took off its branch can still be reported and rebuilt', async () => {
  await origin.git('tag', '--delete', 'main');
  const source = { branch: 'main', revision: await origin.commit({ 'a.txt': 'soon amended\n' }) };
  await poll();
  const { number } = await force('full', source);
  await origin.git('commit', '--amend', '-m', 'Amended');

  expect(await report(source)).toMatchObject(source);
  const again = await finish(dev.post(`/builders/full/builds/${number}/rebuild`));
  expect([again.revision, deployOf(again)]).toEqual([source.revision, 'success']);
});

test("an administrator may name any branch, and that vouches for nobody else's report", async () => {
  const source = { branch: 'main', revision: unreviewed };
  await farm.client.post('/changes', { who: 'admin', repository: 'widget', ...source });
  await expect(report(source)).rejects.toThrow('is on no branch or tag named "main"');
});
