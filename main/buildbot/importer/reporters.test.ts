import { expect, test } from 'vitest';
import { importLines } from './import.fixture.ts';

test('mail, IRC and commit statuses keep their options, in their old and new forms', async () => {
  const { farm, unfinished } = await importLines(`
f.addStep(steps.Git(repourl='https://example.org/team/kiln.git'))
c['status'] = [status.MailNotifier('ci@example.org', 'problem', smtpPort=587, lookup='example.org', addLogs=['stdio']),
    status.words.IRC('irc.example.org', 'ci', ['#kiln'], notify_events={'exception': 1, 'started': 0})]
c['services'] = [reporters.GitLabStatusPush('glpat', baseURL='https://example.org/',
        generators=[reporters.BuildStatusGenerator(mode=('failing',))]),
    reporters.MailNotifier(fromaddr='ci@example.org', useTls=True,
        generators=[reporters.BuildStatusGenerator(mode=('change',), builders=['full'])])]`);
  expect(unfinished).toEqual([]);
  expect(farm.reporters).toEqual({
    mail: {
      type: 'mail',
      from: 'ci@example.org',
      mode: 'problem',
      relayhost: 'localhost:587',
      lookup: 'example.org',
      addLogs: ['stdio'],
    },
    irc: {
      type: 'irc',
      host: 'irc.example.org',
      tls: false,
      nick: 'ci',
      channels: ['#kiln'],
      notifyEvents: ['exception'],
    },
    gitlab: {
      type: 'gitlab',
      repository: 'kiln',
      token: '%(secret:gitlab-token)s',
      apiUrl: 'https://example.org/api/v4',
    },
    'mail-2': {
      type: 'mail',
      from: 'ci@example.org',
      mode: 'change',
      builders: ['full'],
      relayhost: 'localhost:25',
      tls: 'starttls',
    },
  });
});

test('an import does not open the farm to the network, and lists what it leaves out', async () => {
  const { farm, unfinished } = await importLines(`
c['buildbotURL'] = 'https://ci.example.org/'
c['status'] = [status.WebStatus(8080),
               status.PBListener(9988)]`);
  expect(farm.web).toEqual({ publicUrl: 'https://ci.example.org/', listen: '127.0.0.1:8080' });
  expect(unfinished).toEqual([
    expect.stringMatching(/^TODO 3: .* set web\.listen to 0\.0\.0\.0:8080/),
    expect.stringMatching(/^TODO 4: PBListener is not carried over: Twisted's PB protocol/),
  ]);
});

test('an empty lookup is none', async () => {
  const { farm } = await importLines(`\nc['status'] = [status.MailNotifier('ci@example.org', lookup='')]`);
  expect(farm.reporters.mail).toMatchObject({ type: 'mail' });
  expect(farm.reporters.mail).not.toHaveProperty('lookup');
});
