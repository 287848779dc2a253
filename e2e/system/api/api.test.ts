import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import { createParser } from 'eventsource-parser';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { problemView } from '../../../main/api/http/problem.ts';
import { pageOf } from '../../../main/contract/paging.ts';
import { waterfallView } from '../../../main/model/views/builds/activity.ts';
import { buildDetail, buildsetView, buildView } from '../../../main/model/views/builds/build.ts';
import { builderView } from '../../../main/model/views/builds/builder.ts';
import { builtChangeView, repositoryView } from '../../../main/model/views/starting/change.ts';
import { farmView } from '../../../main/model/views/farm/farm.ts';
import { testPage } from '../../../main/model/views/results/findings.ts';
import { logRowsView } from '../../../main/model/views/builds/log.ts';
import {
  commitBrief,
  commitDetail,
  projectView,
  refView,
} from '../../../main/model/views/results/project-status.ts';
import { lockView, requestView, schedulerView } from '../../../main/model/views/starting/queue.ts';
import { workerView } from '../../../main/model/views/workers/worker.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';

const farm = await sharedFarm();
const held = gate(farm, 'held');
const revision = await (await TestRepository.create(join(farm.home, 'origin'))).commit({});
const CONFIG = `
web: { publicUrl: https://ci.example.org }
workers: { here: { type: local, baseDir: ${farm.folder}/work } }
repositories: { origin: { type: git, url: origin } }
locks: { only: {} }
builders:
  größe 1: { workers: here, steps: [{ type: checkout }, { name: "a/b 100%?", command: seq 3 }] }
  held: { workers: here, locks: [only], steps: [{ command: "echo started; ${held.wait}" }] }
schedulers: { s: { type: change, builders: [größe 1] } }
`;
await farm.start(CONFIG);

const BUILDS = '/builders/gr%C3%B6%C3%9Fe%201/builds';
const LOG = `${BUILDS}/1/steps/a%2Fb%20100%25%3F/logs/stdio`;

await farm.client.post('/changes', {
  who: 'hook',
  branch: 'main',
  files: ['a'],
  when: '2020-01-01T01:00:00+01:00',
});
await farm.buildWhen('größe 1', 1);
const running = await farm.force('held');
await printed(farm, { builder: 'held', number: 1 }, 'shell', 'started');
await farm.force('held');

function call(route: string, init: RequestInit = {}): Promise<Response> {
  const headers = { authorization: `Bearer ${farm.token}`, ...init.headers };
  return fetch(`${farm.url}/api/v1${route}`, { ...init, headers });
}

async function problemOf(response: Response) {
  expect(response.headers.get('content-type')).toBe('application/problem+json');
  const problem = problemView.parse(await response.json());
  expect(problem.status).toBe(response.status);
  return problem;
}

describe('answers', () => {
  test.each<[string, z.ZodType]>([
    ['/farm', farmView],
    ['/workers', pageOf(workerView)],
    ['/builders', pageOf(builderView)],
    ['/builds', pageOf(buildView)],
    [BUILDS, pageOf(buildView)],
    [`${BUILDS}/1`, buildDetail],
    ['/builders/held/builds/1', buildDetail],
    [`${LOG}/rows`, logRowsView],
    ['/buildsets/1', buildsetView],
    ['/waterfall', waterfallView],
    ['/queue', pageOf(requestView)],
    ['/locks', pageOf(lockView)],
    ['/schedulers', pageOf(schedulerView)],
    ['/changes', pageOf(builtChangeView)],
    ['/repositories', pageOf(repositoryView)],
    ['/projects', pageOf(projectView)],
    ['/repositories/origin/refs', pageOf(refView)],
    ['/repositories/origin/commits', pageOf(commitBrief)],
    [`/repositories/origin/commits/${revision}`, commitDetail],
  ])('GET %s has the fields of its view, and no others', async (route, view) => {
    const answer = await farm.client.get(route);
    expect(view.parse(answer)).toEqual(answer);
    expect(answer).not.toMatchObject({ items: [] });
  });

  test('a build tells its changes, blame, properties and tests', async () => {
    expect(await farm.client.get(`${BUILDS}/1`)).toMatchObject({
      result: 'success',
      blame: ['hook'],
      changes: [{ repository: 'origin', when: '2020-01-01T00:00:00.000Z' }],
      properties: { buildername: 'größe 1', buildnumber: 1, workername: 'here', owner: '', revision: '' },
    });
    expect(testPage.parse(await farm.client.get(`${BUILDS}/1/tests`)).items).toEqual([]);
  });

  test("a log's text is the output alone, or its tail", async () => {
    expect(await (await call(`${LOG}/text`)).text()).toBe('1\n2\n3\n');
    expect(await (await call(`${LOG}/text?tail=2`)).text()).toBe('2\n3\n');
  });

  test('pages go from newest to oldest, and the last has no cursor', async () => {
    const first = await farm.client.get('/builds?limit=1');
    const second = await farm.client.get(`/builds?limit=1&cursor=${first.next}`);
    expect(first.items).toMatchObject([{ builder: 'held' }]);
    expect(second).toMatchObject({ items: [{ builder: 'größe 1' }], next: null });
  });
});

describe('errors', () => {
  test.each([
    ['GET /nowhere', undefined, 404, 'no route GET /api/v1/nowhere'],
    ['GET /builders/hled', undefined, 404, 'Did you mean "held"?'],
    ['GET /builders/%E0%A4%A', undefined, 404, 'no builder'],
    ['GET /builders/held/builds/9', undefined, 404, 'no build 9'],
    ['GET /builders/held/builds/first', undefined, 400, 'number'],
    ['GET /builds?limit=0', undefined, 400, 'limit'],
    ['GET /buildsets/99?wait=60', undefined, 404, 'no build set 99'],
    ['POST /builders/held/force', '{', 400, 'not JSON'],
    ['POST /builders/held/force', '{"brnach":"a"}', 400, 'brnach'],
    ['POST /builders/held/force', '{"revision":"--help"}', 400, 'revision'],
    ['POST /changes', '{"who":"a","repository":"other"}', 404, 'no repository "other"'],
    ['POST /workers', '{"host":"two words"}', 400, 'not an SSH host'],
    ['POST /workers', '{"host":"127.0.0.1","name":"here"}', 409, 'already a worker'],
    ['DELETE /workers/here', undefined, 409, 'out of the builders'],
    ['POST /sign-in-links', '{"path":"//example.org"}', 400, 'a path of the UI'],
  ])('%s with %s is a problem %i', async (request, body, status, detail) => {
    const [method, route] = request.split(' ');
    const problem = await problemOf(await call(route, { method, body }));
    expect(problem).toMatchObject({ status, detail: expect.stringContaining(detail) });
  });

  test('a body beyond the limit is refused in words', async () => {
    const comments = 'x'.repeat(20 * 1024 * 1024);
    await expect(farm.client.post('/changes', { who: 'a', comments })).rejects.toThrow('limit of 8 MiB');
  });

  test('an error response reaches a client that is still sending', { repeats: 15 }, async () => {
    const comments = 'x'.repeat(6 * 1024 * 1024);
    await expect(farm.client.post('/chnages', { comments })).rejects.toThrow('There is no route');
  });

  test('a reload of a bad file answers 422 with every error, and changes nothing', async () => {
    await farm.write('farm.yaml', 'one: 1\ntwo: 2\n');
    const problem = await problemOf(await call('/config/reload', { method: 'POST' }));
    expect(problem).toMatchObject({ status: 422, errors: [{ line: 1 }, { line: 2 }] });
    expect(await farm.list('/builders')).toHaveLength(2);
    await farm.reconfigure(CONFIG);
  });
});

describe('access', () => {
  test('every route needs the token', async () => {
    const { paths } = await farm.client.get('/openapi.json');
    expect(paths).toHaveProperty(['/builders/{name}/force', 'post']);
    for (const [path, operations] of Object.entries({ ...paths, '/openapi.json': { get: {} } })) {
      for (const method of Object.keys(operations)) {
        for (const headers of [{}, { authorization: 'Bearer wrong' }]) {
          const url = `${farm.url}/api/v1${path.replace(/\{\w+\}/g, '1')}`;
          const { status } = await problemOf(await fetch(url, { method, headers }));
          expect(status, `${method} ${path}`).toBe(401);
        }
      }
    }
  });

  test('a link signs one browser in, once', async () => {
    const { url } = await farm.client.post('/sign-in-links', { path: '/workers' });
    const visit = () => fetch(url, { redirect: 'manual' });
    const { headers } = await visit();
    expect(headers.get('location')).toBe('/workers');
    expect(headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Strict/);
    expect((await visit()).headers.get('set-cookie')).toBeNull();

    const [cookie] = headers.get('set-cookie').split(';');
    const statusWith = async (headers: object) =>
      (await fetch(`${farm.url}/api/v1/farm`, { headers })).status;
    expect(await statusWith({ cookie })).toBe(200);
    expect(await statusWith({ cookie: `${cookie}x` })).toBe(401);
  });

  test.each([
    [{ origin: farm.url }, 200],
    [{ host: 'localhost' }, 200],
    [{ host: 'ci.example.org', origin: 'https://ci.example.org' }, 200],
    [{ host: 'other.example.org' }, 403],
    [{ origin: 'https://other.example.org' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ origin: 'null' }, 403],
    [{ 'sec-fetch-site': 'same-site' }, 403],
  ])('a call with the token and the headers of case %# gets its status', async (extra, status) => {
    const headers = { authorization: `Bearer ${farm.token}`, ...extra };
    const [response] = await once(get(`${farm.url}/api/v1/farm`, { headers }), 'response');
    expect(response.resume().statusCode).toBe(status);
  });
});

describe('events', () => {
  /** Reads the stream up to the first event that `isLast` accepts. */
  async function read(response: Response, isLast: (event: { type: string }) => boolean) {
    const events = [];
    const parser = createParser({ onEvent: ({ id, data }) => events.push({ id, ...JSON.parse(data) }) });
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      parser.feed(text);
      if (events.some(isLast)) break;
    }
    return events.slice(0, events.findIndex(isLast) + 1);
  }
  const isChange = ({ type }) => type === 'change';
  const after = (id: string) => call('/events', { headers: { 'last-event-id': id } });

  test('have the shape of a query, and go on from Last-Event-ID with nothing lost or repeated', async () => {
    const live = await call('/events');
    const first = await farm.client.post('/changes', { who: 'first' });
    const seen = (await read(live, isChange)).at(-1);
    expect(seen.change).toEqual(first);

    const second = await farm.client.post('/changes', { who: 'second' });
    const missed = await read(await after(seen.id), isChange);
    expect(missed.at(-1).change).toEqual(second);
    expect(missed.map(({ id }) => id - seen.id)).toEqual(missed.map((_event, index) => index + 1));
  });

  test.each(['1', 'nonsense', '9'.repeat(18)])('begin with a reset after the unknown id %s', async (id) => {
    expect(await read(await after(id), () => true)).toMatchObject([{ type: 'reset' }]);
  });
});

test('wait holds the answer until the set finishes, or the time is up', async () => {
  const answer = farm.client.get(`/buildsets/${running}?wait=600`);
  expect(await farm.client.get(`/buildsets/${running}?wait=0.05`)).toMatchObject({ result: null });
  await held.open();
  expect(await answer).toMatchObject({ result: 'success', builds: [{ builder: 'held', number: 1 }] });
});
