import type { Command } from 'commander';
import { type Client, Unreachable } from '../../../client/client.ts';
import { explainedByMaster } from '../../../client/explain-missing.ts';
import type { Answer } from '../../../contract/types.ts';
import { MissingEntry, missingEntry } from '../../../errors/missing-entry.ts';
import { UserError } from '../../../errors/user-error.ts';
import { buildState } from '../../../model/build-state.ts';
import type { FarmEvent } from '../../../model/events.ts';
import { shortRevision } from '../../../model/source/revision.ts';
import type { ExplanationView } from '../../../model/views/results/problem.ts';
import { NOT_RUN_HERE } from '../../../model/workflow.ts';
import type { WorkingCopy } from '../../../model/source/working-copy.ts';
import { plural } from '../../../text/plural.ts';
import { findLocalCommit } from '../../local-commit.ts';
import { withReconnect } from '../../reconnect.ts';
import { explanationText, fetchExplanations } from '../../terminal/explanation.ts';
import { badge, plain, print, relative, table } from '../../terminal/output.ts';
import { errorsText } from '../../terminal/pipeline-errors.ts';

type Status = Answer<'GET /repositories/:name/status'>;

interface Commit {
  readonly repository: string;
  readonly revision: string;
}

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
  const commit = await findCommit(client, options);
  const { repository } = commit;
  const ask = (master: Client): Promise<Status> => readStatus(master, commit);
  const report = async (master: Client, status: Status): Promise<void> => {
    const explanations = await explainStatus(master, status);
    print(command, { repository, ...status, explanations }, () =>
      [statusText(repository, status), ...explanations.map(explanationText)].join('\n\n'),
    );
    if (status.state !== 'passed' || isUnderWay(status)) process.exitCode = 1;
  };

  const status = await readStatus(client, commit, { mayPoll: options.wait });
  if (!options.wait || !isUnderWay(status)) return report(client, status);
  console.error(`${statusText(repository, status)}\n`);
  await withReconnect(command, client, console.error, async (master) =>
    report(master, await whenSettled(master, ask)),
  );
}

/** With `mayPoll`, a commit that has no builds is looked for in its repository: it may have been pushed a moment ago. */
export async function readStatus(
  client: Client,
  { repository, revision }: Commit,
  { mayPoll, signal }: { mayPoll?: boolean; signal?: AbortSignal } = {},
): Promise<Status> {
  const params = { name: repository };
  const ask = (): Promise<Status> =>
    client.get('/repositories/:name/status', { params, query: { revision }, signal });
  const status = await ask();
  if (!mayPoll || status.builds.length > 0) return status;
  // Someone who may not ask for a poll gets what the farm knows.
  await client.post('/repositories/:name/poll', {}, { params, signal }).catch(() => undefined);
  return ask();
}

export function explainStatus(client: Client, { builds }: Status): Promise<ExplanationView[]> {
  const built = builds.flatMap(({ number, ...build }) => (number === null ? [] : { ...build, number }));
  return fetchExplanations(client, built);
}

export function isUnderWay({ state, dueAt }: Status): boolean {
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

export function statusText(repository: string, status: Status): string {
  const rows = status.builds.map(({ builder, number, result, stopping, reused, stuck, skipReason }) => {
    if (isNotRunHere(skipReason)) return [builder, `- ${plain(skipReason ?? '')}`];
    if (skipReason !== undefined) return [builder, `${badge(result)}: ${plain(skipReason)}`];
    const waiting = stuck === undefined ? 'queued' : `stuck: ${plain(stuck)}`;
    if (number === null) return [builder, result ? badge(result) : waiting];
    if (reused) return [builder, `${badge(result)}, reused from #${number}`];
    return [builder, `${badge(buildState({ result, stopping }))} #${number}`];
  });
  return [
    headline(repository, status),
    errorsText(status.errors ?? []),
    table(['builder', 'result'], rows, ''),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function isNotRunHere(skipReason = ''): boolean {
  return skipReason.startsWith(NOT_RUN_HERE);
}

function headline(repository: string, { revision, state, builds, dueAt }: Status): string {
  const commit = `${plain(shortRevision(revision ?? ''))} of ${repository}`;
  if (state === 'pending') return `${commit} is being built.`;
  if (dueAt !== null) return `${commit} will be built ${relative(dueAt)}.`;
  const absent = builds.filter(({ skipReason }) => isNotRunHere(skipReason)).length;
  if (state !== 'none')
    return `${commit} ${state}${absent > 0 ? `, with ${plural(absent, 'job')} not run here` : ''}.`;
  if (builds.length > 0 && builds.every(({ skipReason }) => skipReason !== undefined))
    return `No job of ${commit} has run.`;
  return builds.length > 0
    ? `${commit} was not built by every builder that was asked.`
    : `${commit} has not been built. Check that it is pushed and that a scheduler watches its branch, or build it with "headrace force".`;
}

export async function findCommit(client: Client, { commit, repository }: CommitOptions): Promise<Commit> {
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
    throw await explainedByMaster(client, missingEntry('repository', named, names));
  const chosen = named ?? (names.length === 1 ? names[0] : undefined);
  if (chosen !== undefined) return chosen;
  if (names.length === 0)
    throw await explainedByMaster(client, new MissingEntry('The farm has no repository.'));
  if (!copy)
    throw new UserError(
      'invalid',
      `Run this in a working folder, or give --repository: ${names.join(', ')}.`,
    );
  const { system, location, branch, history } = copy;
  return (await client.post('/try/base', { system, location, branch, history: [...history] })).repository;
}
