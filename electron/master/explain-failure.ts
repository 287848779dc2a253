import { buildParams, type Client } from '../../main/client/client.ts';
import type { Announcement } from '../notifications/announcement.ts';

const MOST_NAMED = 3;

/** Adds the step that failed, and its first failed tests, to an announcement's body. */
export async function explainFailure(client: Client, announcement: Announcement): Promise<Announcement> {
  if (!announcement.failed) return announcement;
  const params = buildParams(announcement.failed);
  const [{ text }, { items, total }] = await Promise.all([
    client.briefBuild(announcement.failed),
    client.get('/builders/:name/builds/:number/tests', {
      params,
      query: { status: 'failed', limit: MOST_NAMED },
    }),
  ]);
  const names = [...items.map(({ name }) => name), ...(total > items.length ? ['…'] : [])];
  const tests = names.length > 0 ? ` (${names.join(', ')})` : '';
  return { ...announcement, body: `${announcement.body} ${text}${tests}`.trim() };
}
