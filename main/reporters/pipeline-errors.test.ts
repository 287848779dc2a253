import { expect, onTestFinished, test } from 'vitest';
import { HookServer } from '../../e2e/support/hook-server.ts';
import { MailServer } from '../../e2e/support/mail-server.ts';
import { pipelineFarm } from '../pipelines/pipeline-farm.fixture.ts';
import { eventsOf } from './irc/events.ts';

const GOOD = 'builders: { lint: { steps: [ls] } }';

test('mail and chat hear of a broken pipeline, and a program only if it asks', async () => {
  const [smtp, hooks] = [await new MailServer().start(), await new HookServer().start()];
  onTestFinished(() => Promise.all([smtp.close(), hooks.close()]));
  const hook = (name: string, options = '') =>
    `${name}: { type: webhook, url: '${hooks.url}/${name}', ${options} }`;
  const { farm, push, settled } = await pipelineFarm({
    file: GOOD,
    sections: [
      'builders: { own: { workers: here, steps: [ls] } }',
      `reporters: { mail: { type: mail, from: ci@example.org, relayhost: '127.0.0.1:${smtp.port}', mode: problem },
        ${hook('chat', 'format: slack')}, ${hook('asks', 'events: commit')}, ${hook('program')},
        ${hook('other', 'format: slack, builders: own')} }`,
    ],
  });
  const revision = await push({ '.headrace.yaml': 'builders:\n  a: { step: ls }' }, { author: 'ann' });
  await settled({ revision });

  const mail = await smtp.mails.next();
  expect(mail.recipients).toEqual(['ann@example.org']);
  const reporters = await farm.until(async () => {
    const all = await farm.list('/reporters');
    return all.every(({ pending }) => pending === 0) && all;
  });
  const unused = reporters.filter(({ state }) => state === 'unused').map(({ name }) => name);
  expect(unused).toEqual(['program', 'other']);
  const requests = [await hooks.requests.next(), await hooks.requests.next()];
  const bodies = Object.fromEntries(requests.map(({ path, body }) => [path, JSON.parse(body)]));
  expect(bodies['/chat'].text).toMatch(/^❌ .*The pipeline of widget has errors in \w+ on main/);
  expect(JSON.stringify(bodies['/chat'].blocks)).toContain('.headrace.yaml:2:3');
  expect(bodies['/asks']).toMatchObject({ kind: 'commit', commit: { revision, result: 'failure' } });
  expect(eventsOf(bodies['/asks'])).toEqual(['finished', 'failure', 'failed']);
});
