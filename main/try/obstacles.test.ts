import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const farm = await BuildHarness.forFile();
const origin = await TestRepository.create(join(farm.folder, 'origin'));
await origin.commit({ 'a.c': 'one\n', lib: 'a file\n' });
await farm.write('key.txt', 'the-deploy-key');
await farm.start(`
workers: { sandbox: { type: local, allowUntrusted: true }, desk: { type: local } }
repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0 } }
secrets: { key: { file: key.txt } }
builders:
  unit: &unit { workers: sandbox, steps: [{ type: checkout }] }
  lint: *unit
  other: *unit
  private: *unit
  signed: { workers: sandbox, steps: [{ type: checkout }, { name: sign, command: 'echo %(secret:key)s' }] }
  after: { workers: sandbox, needs: signed, steps: [{ type: checkout }] }
  guarded: { workers: sandbox, steps: [{ type: checkout }, { command: 'echo %(secret:key)s', sideEffects: true }] }
  local: { workers: sandbox, steps: [{ type: checkout }, { name: note, type: masterShell, command: 'true' }] }
  desk: { workers: desk, steps: [{ type: checkout }] }
  child: { workers: sandbox, steps: [{ type: checkout }, { name: fetch, type: download, from: parent }] }
schedulers:
  pushes:
    type: change
    importantFiles: '*.c'
    builders: [unit, lint, other, private, after, guarded, local, desk, child]
  first: { type: try, builders: [unit, after, signed, guarded, local, desk, child] }
  second: { type: try, builders: lint }
  third: { type: try, builders: other, properties: { kind: other } }`);
const { client: dev } = await farm.addUser('dev', 'force');
const patch = Buffer.from('--- a/a.c\n+++ b/a.c\n@@ -1 +1 @@\n-one\n+tried\n').toString('base64');

async function planOf(client, body: object) {
  const { buildset } = await client.post('/try', body);
  const { plan, leftOut, scheduler } = await farm.client.post(`/buildsets/${buildset}/cancel`);
  const reasons = Object.fromEntries(leftOut.map(({ builder, reason }) => [builder, reason]));
  return { builders: plan.map(({ builder }) => builder).sort(), reasons, scheduler };
}

test('a builder that cannot run in a try is left out with the reason, as its preview says', async () => {
  const { builders, reasons } = await planOf(dev, { patch, likePush: true });
  expect(builders).toEqual(['guarded', 'lint', 'unit']);
  expect(reasons).toEqual({
    signed: 'it uses the secret "key", and an untrusted try gets none',
    after: 'it needs signed',
    local: `its step "note" uses the master's machine, which an untrusted try may not`,
    desk: 'none of its workers takes an untrusted try',
    child: 'its step "fetch" takes the artifacts of a build that starts it, and a try has none',
    other: 'it needs a try of its own, since its scheduler "third" has other settings',
    private: 'no try scheduler lets you try it',
  });
  const { push } = await dev.post('/try/preview', { patch });
  expect(push.builders.flatMap(({ name, runs }) => (runs ? name : [])).sort()).toEqual(builders);
});

test("an administrator's try leaves out only what no try can run", async () => {
  expect(Object.keys((await planOf(farm.client, { patch })).reasons)).toEqual(['child']);
});

test('the builders of every try scheduler are offered, and those of like ones can share a try', async () => {
  const { builders } = await dev.post('/try/preview', { patch });
  expect(builders).toEqual(expect.arrayContaining(['unit', 'lint', 'other']));
  expect(builders).not.toContain('private');
  expect(await planOf(dev, { patch, builders: ['unit', 'lint'] })).toMatchObject({ scheduler: 'first' });
  expect(await planOf(dev, { patch, builders: ['other'] })).toMatchObject({ scheduler: 'third' });
  await expect(planOf(dev, { patch, builders: ['unit', 'other'] })).rejects.toThrow('lint; or else on other');
});

test('a named builder is not left out, and a step of it that cannot run is not blamed on the patch', async () => {
  await farm.build('signed');
  const { builds } = await farm.finished((await dev.post('/try', { patch, builders: ['signed'] })).buildset);
  expect(await farm.client.get(`/builders/signed/builds/${builds[0].number}/explanation`)).toMatchObject({
    failures: [{ step: 'sign', standing: 'unknown', detail: expect.stringContaining('could not run') }],
  });
});

test('a preview plans without the files that are left out', async () => {
  const { files, push } = await farm.client.post('/try/preview', { patch, exclude: ['a.c'] });
  expect([files.length, push.builders.some(({ runs }) => runs)]).toEqual([1, false]);
});

test('a file that became a folder cannot be put back while the folder is tried', async () => {
  await rm(join(origin.folder, 'lib'));
  await mkdir(join(origin.folder, 'lib'));
  await writeFile(join(origin.folder, 'lib/b.c'), '');
  const { refusal } = await farm.client.post('/try/preview', { folder: origin.folder, exclude: ['lib'] });
  expect(refusal).toContain('lib/b.c cannot be tried');
  await expect(farm.client.post('/try', { folder: origin.folder, only: ['lib/b.c'] })).rejects.toThrow(
    'The file lib has become a folder',
  );
});
