import { fillPath } from '../../../main/client/fill-path.ts';
import { BRIEF_CHANGES } from '../../../main/model/source/change.ts';
import type { TestFarm } from '../../support/farm.ts';

const LISTS = ['/builds', '/changes', '/waterfall', '/grid', '/builders/b0/builds', '/builders/b0/builds/1'];
const OTHERS = ['/builders', '/workers', '/queue', '/locks', '/schedulers', '/problems', '/buildsets/1'];
const EXPLANATION = '/builders/b1/builds/1/explanation';
const PAGES = ['/metrics', '/cc.xml', '/rss', '/atom', '/last_build/b0/status.svg'];
const GET_BUILD = `<methodCall><methodName>getBuild</methodName><params>
  <param><value>b0</value></param><param><value><int>1</int></value></param></params></methodCall>`;

/** Reads what the screens, the feeds and a script that sets no limits would, as a user who may only view. */
export async function readEverything(farm: TestFarm, token: string): Promise<void> {
  const read = async (path: string, body?: string) => {
    const headers = { authorization: `Bearer ${token}` };
    const response = await fetch(farm.url + path, { headers, body, method: body ? 'POST' : 'GET' });
    if (!response.ok) throw new Error(`${path} gave ${response.status}: ${await response.text()}`);
    await response.body?.pipeTo(new WritableStream());
  };
  for (const route of [
    ...LISTS.map((list) => fillPath(list, { query: BRIEF_CHANGES })),
    ...LISTS,
    ...OTHERS,
    EXPLANATION,
  ])
    await read(`/api/v1${route}`);
  for (const page of PAGES) await read(page);
  await read('/xmlrpc', GET_BUILD);
}

/** Opens the events once as the UI does, and once with no limits and no reader. The function closes both. */
export async function followEvents(farm: TestFarm, token: string): Promise<() => void> {
  const closing = new AbortController();
  const options = { headers: { authorization: `Bearer ${token}` }, signal: closing.signal };
  const brief = await fetch(`${farm.url}/api/v1${fillPath('/events', { query: BRIEF_CHANGES })}`, options);
  brief.body?.pipeTo(new WritableStream()).catch(() => undefined);
  const unread = await fetch(`${farm.url}/api/v1/events`, options);
  return () => {
    void unread.body?.cancel();
    closing.abort();
  };
}
