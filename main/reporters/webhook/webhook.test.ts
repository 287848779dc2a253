import { createHmac } from 'node:crypto';
import { describe, expect, onTestFinished, test } from 'vitest';
import { HookServer } from '../../../e2e/support/hook-server.ts';
import { Deferral, Rejection } from '../../sdk/reporter.ts';
import { openReporter } from '../reporter.fixture.ts';
import { filledWith, finished } from '../reports.fixture.ts';
import { chatServices } from './chat-services.fixture.ts';
import { withDiscordVersion } from './discord-url.ts';
import { webhook } from './webhook.ts';

async function setUp(options: object, answer?) {
  const server = await new HookServer(answer).start();
  onTestFinished(() => server.close());
  const { send } = openReporter(webhook, { url: `${server.url}/hooks/key123`, ...options });
  const receive = (report) => send(report).then(() => server.requests.next());
  return { server, send, receive };
}

test('JSON is the report itself, signed over its exact bytes', async () => {
  const { receive } = await setUp({ secret: 'shared', headers: { Authorization: 'Bearer t' } });
  const report = finished({ reason: 'café' });
  const { headers, body } = await receive(report);
  expect(JSON.parse(body)).toEqual(report);
  expect(headers).toMatchObject({
    authorization: 'Bearer t',
    'x-headrace-event': 'finished',
    'x-headrace-delivery': report.id,
    'x-headrace-signature': `sha256=${createHmac('sha256', 'shared').update(body).digest('hex')}`,
  });
});

test('credentials in the URL sign in', async () => {
  const { server } = await setUp({});
  await openReporter(webhook, { url: server.url.replace('//', '//ci:p%40ss@') }).send(finished());
  expect((await server.requests.next()).headers.authorization).toBe(`Basic ${btoa('ci:p@ss')}`);
});

test.each([
  [404, {}, Rejection, undefined],
  [307, { location: '/elsewhere' }, Rejection, undefined],
  [500, {}, Error, undefined],
  [429, {}, Error, undefined],
  [429, { 'retry-after': '1.5' }, Deferral, 1500],
  [503, { 'retry-after': new Date(Date.now() + 1e7).toUTCString() }, Deferral, expect.closeTo(1e7, -6)],
])('status %i with %j is classed, and its error hides the path', async (status, headers, kind, waitMs) => {
  const { server, send } = await setUp({}, ({ path }) => ({ status, headers, body: `Cannot POST ${path}` }));
  const error = await send(finished()).catch((thrown) => thrown);
  expect([error.constructor, error.waitMs]).toEqual([kind, waitMs]);
  expect(error.message).toContain(`answered ${status}`);
  expect(error.message).not.toContain('key123');
  expect(server.requests.all).toHaveLength(1);
});

test.each([
  ['https://discord.com/api/webhooks/1/key', 'https://discord.com/api/v10/webhooks/1/key'],
  [
    'https://ptb.discordapp.com/api/webhooks/1/key/slack',
    'https://ptb.discordapp.com/api/v10/webhooks/1/key/slack',
  ],
  ['https://discord.com/api/v9/webhooks/1/key', 'https://discord.com/api/v9/webhooks/1/key'],
  ['https://example.org/api/webhooks/1/key', 'https://example.org/api/webhooks/1/key'],
])('%s is posted to as %s', (url, expected) => {
  expect(withDiscordVersion(url)).toBe(expected);
});

describe.each(Object.entries(chatServices))('%s', (format, service) => {
  test('takes every kind of report, with its link', async () => {
    const { receive } = await setUp({ format }, service);
    const { build, ...envelope } = finished();
    const worker = { name: 'far', url: `${envelope.farm.url}/workers/far`, missingTimeout: 60, error: '' };
    for (const [event, headline, url] of [
      [{ kind: 'finished', build }, 'full #12 failed on main', build.url],
      [{ kind: 'started', build }, 'full #12 started on main', build.url],
      [{ kind: 'missing', worker }, 'Worker far has been missing for 1m', worker.url],
      [{ kind: 'test' }, 'A test from Headrace', envelope.farm.url],
    ]) {
      const { body } = await receive({ ...envelope, ...event });
      expect(body).toContain(headline);
      expect(body).toContain(url);
    }
  });

  test('takes a builder whose name has underscores', async () => {
    const { receive } = await setUp({ format }, service);
    expect((await receive(finished({ builder: 'linux_x86_64' }))).body).toMatch(/linux\\*_x86\\*_64/);
  });

  test.each(['word ', '&<@*', '😀'])('takes a report that is full of "%s"', async (piece) => {
    const { receive } = await setUp({ format }, service);
    const { body } = await receive(filledWith(piece.repeat(500)));
    expect(body).toContain('Failed tests');
    // JSON escapes half of a character, and nothing else in that range.
    expect(body).not.toMatch(/\\ud[89a-f]/);
  });

  test('mentions nobody, and lets no text end a code block or begin a line', async () => {
    const { receive } = await setUp({ format }, service);
    const { body } = await receive(filledWith('@channel <!here> <@U1> <http://x|y> ```\n# big @everyone'));
    expect(body).toContain('channel');
    expect(body).not.toMatch(/@\w|<[!@]|<http:\/\/x|\\n# big/);
    expect(body.match(/```/g)).toHaveLength(2);
  });
});
