import { readdir, readFile, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { JobFolder } from '../../../main/try/job-folder.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const farm = await sharedFarm();
const origin = await TestRepository.create(join(farm.home, 'origin'));
await origin.commit({ 'a.txt': 'one\n' });
await origin.git('checkout', '-qb', 'release');
await origin.commit({ 'b.txt': 'two\n' });
await origin.git('checkout', '-q', 'main');
await farm.write('key.txt', 'the-deploy-key');
await farm.start(`
workers: { here: { type: local, allowUntrusted: true } }
repositories: { widget: { type: git, url: origin, pollInterval: 0 } }
secrets: { key: { file: key.txt } }
schedulers:
  child: { type: triggerable, builders: secret }
  guests: { type: try, users: guest*, branches: main, builders: [plain, reaching], properties: { kind: guest } }
  staff: { type: try, users: staff, allowSecrets: true, builders: secret, jobdir: jobs }
builders:
  plain: { workers: here, steps: [{ type: checkout }, { command: cat a.txt; pwd }] }
  secret: { workers: here, steps: [{ type: checkout }, { command: "test -n %(secret:key)s" }] }
  reaching:
    workers: here
    steps:
      - { type: trigger, schedulers: child, waitForFinish: true, updateSourceStamp: false }
      - { name: skipped, command: "echo %(secret:key)s", doStepIf: { untrusted: '' }, alwaysRun: true }
      - { name: secret, command: "echo %(secret:key)s", alwaysRun: true }
      - { type: masterShell, command: touch made, alwaysRun: true }
      - { type: download, src: key.txt, alwaysRun: true }
      - { type: upload, src: ., dest: made, alwaysRun: true }
      - { name: neighbour, command: touch made, workdir: ../../plain/build, alwaysRun: true }
`);

const patch = Buffer.from('--- a/a.txt\n+++ b/a.txt\n@@ -1 +1 @@\n-one\n+tried\n').toString('base64');
const [guest, staff, other] = await Promise.all(
  ['guest1', 'staff', 'other'].map(async (name) => (await farm.addUser(name, 'force')).client),
);

async function tryAs(client, builder: string) {
  const { builds } = await farm.finished(
    (await client.post('/try', { patch, builders: [builder] })).buildset,
  );
  return farm.show(builds[0]);
}

describe('the try scheduler', () => {
  test("builds a guest's patch untrusted, in a folder apart, under their name", async () => {
    expect(await guest.post('/try/preview', { patch })).toMatchObject({ builders: ['plain'] });
    const build = await tryAs(guest, 'plain');
    expect(build).toMatchObject({
      result: 'success',
      untrusted: true,
      requestedBy: ['guest1'],
      properties: { scheduler: 'guests', kind: 'guest' },
    });
    expect(await farm.text(build, 'shell')).toMatch(/^tried\n.*\/\.untrusted\/plain\/build\n$/);
  });

  test.each([
    ['a user whom none names', () => other, { patch }, 'lets other try'],
    ['another builder', () => guest, { patch, builders: ['secret'] }, 'only try this on plain, reaching'],
    ['another branch', () => guest, { patch, branch: 'release' }, 'on top of main'],
    [
      'another branch under the name of this one',
      () => guest,
      { patch, branch: 'main', base: 'release' },
      'on top of main',
    ],
    ["a folder on the master's machine", () => staff, { folder: origin.folder }, 'Only an administrator'],
    [
      'an undeclared property',
      () => guest,
      { patch, properties: { owner: 'staff' } },
      'Only an administrator',
    ],
  ])('refuses %s', async (_title, client, body, message) => {
    await expect(client().post('/try', body)).rejects.toThrow(message);
  });

  test('keeps an untrusted build, and its child, from secrets, the master and trusted folders', async () => {
    const { steps, children } = await tryAs(guest, 'reaching');
    expect(Object.fromEntries(steps.slice(1).map(({ name, text }) => [name, text]))).toEqual({
      skipped: 'doStepIf is not met',
      secret: expect.stringContaining('An untrusted build cannot have the secret "key"'),
      masterShell: expect.stringContaining('cannot run a command on the master'),
      download: expect.stringContaining("cannot read or write the master's files"),
      upload: expect.stringContaining("cannot read or write the master's files"),
      neighbour: expect.stringContaining('cannot use plain/build'),
    });
    expect(children).toMatchObject([
      { result: 'exception', text: expect.stringContaining('the secret "key"') },
    ]);
    expect(await readdir(farm.home)).not.toContain('made');
  });

  test('gives secrets where it says so', async () => {
    expect(await tryAs(staff, 'secret')).toMatchObject({ result: 'success', untrusted: false });
  });
});

describe('a job folder', () => {
  const folder = new JobFolder(join(farm.home, 'jobs'));
  const complaintAbout = (name: string) =>
    farm.until(
      async () => (await farm.list('/schedulers')).find(({ error }) => error?.includes(name))?.error,
    );

  test.each([
    ['not a job', 'first line is not JSON'],
    ['{"who":"staff"}\n', '"who"'],
    ['{}\nsome patch', 'No scheduler of the type "try" lets'],
  ])('keeps and reports the bad job %j', async (job, message) => {
    const name = await folder.deliver(Buffer.from(job));
    expect(await complaintAbout(name)).toContain(message);
    await expect
      .poll(() => folder.takeAnswer(name), { timeout: 30_000 })
      .toEqual({ error: expect.stringContaining(message) });
    expect(await readFile(folder.pathOfRefused(name), 'utf8')).toBe(job);
  });

  test('follows no link', async () => {
    await symlink(join(farm.home, 'key.txt'), join(folder.path, 'new', 'linked'));
    expect(await complaintAbout('linked')).toContain('symbolic link');
  });
});
