import { digestOf } from '../../store/digest.ts';
import type { P4 } from './client.ts';

export interface View {
  readonly depot: string;
  /** From the top of the tree. */
  readonly client: string;
}

/**
 * Tells the server what this folder is to hold, and gives the name of that client workspace. The server
 * remembers each one's files, so without a name from the user, each folder of each machine gets its own.
 */
export async function defineClient(
  p4: P4,
  views: readonly View[],
  given: string | undefined,
): Promise<string> {
  const [{ clientCwd = '', clientHost = '', userName = '' } = {}] = await p4(['info']);
  const own = digestOf(`${clientHost}\n${clientCwd}`).slice(0, 12);
  const name = (given ?? `headrace_${clientHost}_${own}`).replace(/[^\w.-]/g, '_');
  const below = (folder: string): string => `${folder.replace(/\/+$/, '')}/...`;
  const form = [
    `Client: ${name}`,
    `Owner: ${userName}`,
    'Description:\n\tMade by Headrace, for one of its build folders.',
    `Root: ${clientCwd}`,
    'Options: allwrite clobber nocompress unlocked nomodtime rmdir',
    'LineEnd: local',
    [
      'View:',
      ...views.map(({ depot, client }) => `"${below(depot)}" "${below(`//${name}/${client}`)}"`),
    ].join('\n\t'),
  ];
  await p4(['-c', name, 'client', '-i'], `${form.join('\n\n')}\n`);
  return name;
}
