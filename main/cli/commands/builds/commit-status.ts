import type { Command } from 'commander';
import { type Client, Unreachable } from '../../../client/client.ts';
import type { Answer } from '../../../contract/types.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { FarmEvent } from '../../../model/events.ts';
import { shortRevision } from '../../../model/revision.ts';
import type { WorkingCopy } from '../../../model/working-copy.ts';
import { findLocalCommit } from '../../local-commit.ts';
import { withReconnect } from '../../reconnect.ts';
import { explanationText, fetchExplanations } from '../../terminal/explanation.ts';
import { badge, plain, print, relative, table } from '../../terminal/output.ts';
import { errorsText } from '../../terminal/pipeline-errors.ts';

type Status = Answer<'GET /repositories/:name/status'>;

export interface CommitOptions {
  /** True for the commit that the working folder is at. */
  readonly commit: string | true;
  readonly repository?: string;
  readonly wait?: boolean;
}

/** The events after which a commit's status may be different. */
const RELEVANT = new Set<FarmEvent['type']>(['reset', 'farm', 'repository', 'scheduler', 'buildset']);

/** Prints the status of a commit, and exits with 1 unless it was built and all passed. */
export async function showCommitStatus(
  command: Command,
  client: Client,
  options: CommitOptions,
): Promise<void> {
  const { repository, revision } = await findCommit(client, options);
  const params = { name: repository };
  const ask = (master: Client): Promise<Status> =>
    master.get('/repositories/:name/status', { params, query: { revision } });
  const report = async (master: Client, status: Status): Promise<void> => {
    const built = status.builds.flatMap(({ number, ...build }) =>
      number === null ? [] : { ...build, number },
    );
    const explanations = await fetchExplanations(master, built);
    print(command, { repository, ...status, explanations }, () =>
      [statusText(repository, status), ...explanations.map(explanationText)].join('\n\n'),
    );
    if (status.state !== 'passed' || isUnderWay(status)) process.exitCode = 1;
  };

  let status = await ask(client);
  if (options.wait && status.builds.length === 0) {
    // It may have been pushed a moment ago. Someone who may not ask for a poll gets what the farm knows.
    await client.post('/repositories/:name/poll', {}, { params }).catch(() => undefined);
    status = await ask(client);
  }
  if (!options.wait || !isUnderWay(status)) return report(client, status);
  console.error(`${statusText(repository, status)}\n`);
  await withReconnect(command, client, console.error, async (master) =>
    report(master, await whenSettled(master, ask)),
  );
}

function isUnderWay({ state, dueAt }: Status): boolean {
  return state === 'pending' || dueAt !== null;
}

async function whenSettled(client: Client, ask: (master: Client) => Promise<Status>): Promise<Status> {
  for await (const event of client.events()) {
    if (!RELEVANT.has(event.type)) continue;
    const status = await ask(client);
    if (!isUnderWay(status)) return status;
  }
  throw new Unreachable('The master has shut down.');
}

function statusText(repository: string, status: Status): string {
  const rows = status.builds.map(({ builder, number, result, stuck, skipReason }) => {
    if (skipReason !== undefined) return [builder, `${badge(result)} (${plain(skipReason)})`];
    const waiting = stuck === undefined ? 'queued' : `stuck: ${plain(stuck)}`;
    return [builder, number === null ? (result ? badge(result) : waiting) : `${badge(result)} #${number}`];
  });
  return [
    headline(repository, status),
    errorsText(status.errors ?? []),
    table(['builder', 'result'], rows, ''),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function headline(repository: string, { revision, state, builds, dueAt }: Status): string {
  const commit = `${plain(shortRevision(revision ?? ''))} of ${repository}`;
  if (state === 'pending') return `${commit} is being built.`;
  if (dueAt !== null) return `${commit} will be built ${relative(dueAt)}.`;
  if (state !== 'none') return `${commit} ${state}.`;
  return builds.length > 0
    ? `${commit} was not built by every builder that was asked.`
    : `${commit} has not been built. Has it been pushed, and does a scheduler watch its branch?`;
}

async function findCommit(
  client: Client,
  { commit, repository }: CommitOptions,
): Promise<{ repository: string; revision: string }> {
  const { revision, copy } = await findLocalCommit(commit);
  return { repository: await findRepository(client, copy, repository), revision };
}

async function findRepository(
  client: Client,
  copy: WorkingCopy | undefined,
  named?: string,
): Promise<string> {
  const { items } = await client.get('/repositories');
  const names = items.flatMap(({ name, isChangeSource }) => (isChangeSource ? [] : name));
  if (named !== undefined && !names.includes(named))
    throw new UserError('missing', noSuch('repository', named, names));
  const chosen = named ?? (names.length === 1 ? names[0] : undefined);
  if (chosen !== undefined) return chosen;
  if (names.length === 0) throw new UserError('missing', 'The farm has no repository.');
  if (!copy)
    throw new UserError(
      'invalid',
      `Run this in a working folder, or give --repository: ${names.join(', ')}.`,
    );
  const { system, location, branch, history } = copy;
  return (await client.post('/try/base', { system, location, branch, history: [...history] })).repository;
}
