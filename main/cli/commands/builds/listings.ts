import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import { explainEmptyList } from '../../../client/explain-missing.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { buildState } from '../../../model/build-state.ts';
import { shortRevision } from '../../../model/source/revision.ts';
import type { Page } from '../../../model/views/fields.ts';
import { changeLimitsOf } from '../../change-limits.ts';
import { connect, readingCommand } from '../../connect.ts';
import { badge, plain, print, relative, table } from '../../terminal/output.ts';

/** `queue`, `locks`, `schedulers` and `changes`: each prints one list of the API as a table. */
export function addListings(program: Command): void {
  function listing<Item>(
    name: string,
    description: string,
    read: (client: Client, command: Command) => Promise<Page<Item>>,
    columns: Record<string, (item: Item) => string>,
  ): void {
    const command = readingCommand(program, name, description);
    command.action(async () => {
      const client = await connect(command);
      const page = await read(client, command);
      const rows = page.items.map((item) => Object.values(columns).map((cell) => cell(item)));
      const ifEmpty = rows.length > 0 ? '' : await explainEmptyList(client, 'There is nothing to list.');
      print(command, page, () => table(Object.keys(columns), rows, ifEmpty));
    });
  }

  listing(
    'queue',
    'list the queued requests, and what each is waiting for',
    (client) => client.get('/queue', { query: { limit: 1000 } }),
    {
      request: ({ id }) => String(id),
      builder: ({ builder }) => builder,
      submitted: ({ submittedAt }) => relative(submittedAt),
      'waits for': ({ id, merge, waitsFor }) =>
        merge && merge.first !== id ? `merges with request ${merge.first}` : waitsFor.join('; '),
    },
  );
  listing('locks', 'list who holds each lock, and who is next', (client) => client.get('/locks'), {
    lock: ({ name }) => name,
    limit: ({ limit }) => limit,
    'held by': ({ holders }) => holders.map(({ label }) => label).join('; '),
    waiting: ({ waiters, waiterCount }) =>
      waiters.map(({ label }) => label).join('; ') +
      (waiterCount > waiters.length ? `; and ${waiterCount - waiters.length} more` : ''),
  });
  listing('schedulers', 'list the schedulers, with their next run', (client) => client.get('/schedulers'), {
    scheduler: ({ name }) => name,
    builds: ({ summary, error }) => plain(error ? `${summary} (${error})` : summary),
    'next run': ({ nextRun }) => relative(nextRun),
    builders: ({ builders }) => builders.join(', '),
  });
  listing(
    'changes',
    'list recent changes, with the builds of each',
    (client, command) => client.get('/changes', { query: { limit: 20, ...changeLimitsOf(command) } }),
    {
      revision: ({ revision }) => plain(shortRevision(revision ?? '')),
      branch: ({ branch }) => plain(branch ?? ''),
      who: ({ who }) => plain(who.replace(/ <.*/, '')),
      comments: ({ comments }) => plain(comments.split('\n')[0] ?? '').slice(0, 50),
      builds: ({ builds, queued }) =>
        [
          ...builds.map((build) => `${buildLabel(build)} ${badge(buildState(build))}`),
          ...queued.map((builder) => `${builder} queued`),
        ].join(', '),
    },
  );
}
