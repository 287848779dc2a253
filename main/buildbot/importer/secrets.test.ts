import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importLines } from './import.fixture.ts';

test('no password appears in the output, wherever it stood', async () => {
  const { farm, steps, vault, text, notes, secrets } = await importLines(`
c['workers'].append(worker.Worker('far', 'hush-worker'))
c['debugPassword'] = 'hush-debug'
c['manhole'] = util.PasswordManhole(1, 'root', 'hush-manhole')
c['db'] = {'db_url': 'postgresql://bb:hush-db@localhost/bb'}
c['properties'] = {'api_token': 'hush-property'}
c['schedulers'] = [schedulers.Try_Userpass('try', ['full'], 1, [('ann', 'hush-try')]),
    schedulers.ForceScheduler('force', ['full'], properties=[util.StringParameter('password', default='hush-form')])]
c['services'] = [reporters.MailNotifier('ci@example.org', smtpUser='ci', smtpPassword='hush-mail', odd='hush-odd'),
    reporters.IRC('irc.example.org', 'ci', [{'channel': '#a', 'password': 'hush-key'}], password='hush-irc')]
f.addStep(steps.Git(repourl='https://ann:hush%2Dgit@example.org/kiln.git'))
f.addStep(steps.ShellCommand(command='login -phush-mail && sign --password=hush-flag --token $T',
    env={'API_KEY': 'hush-env', 'SSH_KEY': '/etc/key', 'OTHER': 'hush-worker'}))
f.addStep(steps.ShellCommand(command=['push', '--password', 'hush-word', 'ftp://ann:hush-url@example.org/']))
f.addStep(steps.ShellCommand(command='curl -H "Authorization: Bearer hush-header" localhost'))
f.addStep(steps.SetProperty('deploy_token', 'hush-set'))`);
  expect(JSON.stringify([text, notes, secrets])).not.toContain('hush');
  expect(farm.repositories.kiln.url).toBe('https://example.org/kiln.git');
  expect(farm.reporters.mail.password).toBe('%(secret:smtp-password)s');

  const values = new Map(
    await Promise.all(secrets.map(async ({ name }) => [name, await vault.get(name)] as const)),
  );
  const filled = JSON.stringify(steps.slice(1, 3)).replace(
    /%\(secret:(.*?)\)s/g,
    (_all, name: string) => values.get(name) ?? '',
  );
  expect(JSON.parse(filled)).toEqual([
    {
      command: 'login -phush-mail && sign --password=hush-flag --token $T',
      env: { API_KEY: 'hush-env', SSH_KEY: '/etc/key', OTHER: 'hush-worker' },
    },
    { command: ['push', '--password', 'hush-word', 'ftp://ann:hush-url@example.org/'] },
  ]);
});

const WITH_PASSWORD = `\nf.addStep(steps.Compile(env={'TOKEN': 'new value'}))`;

test('values are stored only on request', async () => {
  const { secrets, vault } = await importLines(WITH_PASSWORD, { storeSecrets: false });
  expect(secrets).toEqual([{ name: 'TOKEN', state: 'not stored' }]);
  expect(await vault.names()).toEqual([]);
});

test('a stored secret of the same name keeps its value', async () => {
  const earlier = await importLines(`\nf.addStep(steps.Compile(env={'TOKEN': 'old value'}))`);
  const files = { 'secrets.json': await readFile(join(earlier.folder, 'secrets.json')) };
  const { secrets, vault } = await importLines(WITH_PASSWORD, { files });
  expect(secrets).toEqual([{ name: 'TOKEN', state: 'taken' }]);
  expect(await vault.get('TOKEN')).toBe('old value');
});

test("Buildbot's own secrets are read from the same files", async () => {
  const { farm, steps, folder } = await importLines(`
c['secretsProviders'] = [secrets.SecretInAFile(dirname='keys')]
f.addStep(steps.ShellCommand(command=['sign', util.Secret('gpg'), util.Interpolate('-u%(secret:gpg)s')]))`);
  expect(farm.secrets).toEqual({ gpg: { file: join(folder, 'keys', 'gpg') } });
  expect(steps[0].command).toEqual(['sign', '%(secret:gpg)s', '-u%(secret:gpg)s']);
});
