import { briefBuildPath, buildPath, type Client } from '../../main/client/client.ts';
import type { BuildView } from '../../main/model/views/build.ts';
import type { TestPage } from '../../main/model/views/findings.ts';
import type { Announcement } from '../notifications/announcement.ts';

const MOST_NAMED = 3;

/** Adds the step that failed, and its first failed tests, to an announcement's body. */
export async function explainFailure(client: Client, announcement: Announcement): Promise<Announcement> {
  if (!announcement.failed) return announcement;
  const build = buildPath(announcement.failed);
  const [{ text }, { items, total }] = await Promise.all([
    client.get<BuildView>(briefBuildPath(announcement.failed)),
    client.get<TestPage>(`${build}/tests?status=failed&limit=${MOST_NAMED}`),
  ]);
  const names = [...items.map(({ name }) => name), ...(total > items.length ? ['…'] : [])];
  const tests = names.length > 0 ? ` (${names.join(', ')})` : '';
  return { ...announcement, body: `${announcement.body} ${text}${tests}`.trim() };
}
