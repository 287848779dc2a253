import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { execa } from 'execa';
import { Client } from '../client/client.ts';
import { findMaster } from '../client/find-master.ts';
import { InvalidConfig } from '../config/invalid-config.ts';
import type { Loaded } from '../config/load.ts';
import { emptyFarm } from '../config/reading/read-farm.ts';
import { messageOf } from '../errors/user-error.ts';
import type { Home } from '../files/home.ts';
import { buildLabel } from '../model/build-label.ts';
import type { RepositoryDefinition } from '../model/farm.ts';
import { describePending } from '../model/views/farm/pending-config.ts';
import { describeStranded } from '../model/views/workers/stranded.ts';
import { lookUp } from '../sdk/catalog.ts';
import { checkIntegrity } from '../store/database/database-file.ts';
import { migrations } from '../store/database/migrations.ts';
import { inWords } from '../text/durations.ts';
import { plural } from '../text/plural.ts';
import { sizeInWords } from '../text/sizes.ts';
import { folderBranches } from '../vcs/git/folder-branches.ts';
import { git as gitType, locate } from '../vcs/git/git.ts';
import { describeMissingFolder } from '../vcs/git/missing-folder.ts';
import { isOlderGit, MASTER_MINOR } from '../vcs/git/version.ts';
import { freeBytes } from './disk-use.ts';
import { latestBackup } from './latest-backup.ts';
import { findLostArtifacts } from './lost-artifacts.ts';
import { checkDatabase } from './lost-database.ts';

export interface Finding {
  readonly check: string;
  readonly status: 'ok' | 'warning' | 'fault';
  readonly text: string;
}

type CheckResult = [Finding['status'], string];

/** A check gives undefined if it does not apply to this home. */
type Check = () => CheckResult | undefined | Promise<CheckResult | undefined>;

const MAX_ARTIFACTS_SHOWN = 10;
const OLD_BACKUP_MS = 30 * 86_400_000;

/** Examines a home, and the master that runs in it if one does. */
export async function diagnose(home: Home, loaded: Loaded): Promise<Finding[]> {
  const contact = await findMaster(home);
  const master = contact && new Client(contact);
  // If the database's files were deleted or moved, only the master that has them open can read them.
  const databaseError = (await master?.get('/farm'))?.databaseError;
  const { retention, repositories } = loaded.ok ? loaded.configuration.farm : emptyFarm;
  const checks: Record<string, Check> = {
    ...(databaseError ? { database: () => ['fault', databaseError] } : databaseChecks(home)),
    disk: () => disk(home, retention.minFreeSpace, master),
    git: () => git([...repositories.values()].some(({ type }) => type === 'git')),
    ...clientChecks(loaded),
    configuration: () => configuration(home, loaded, master),
    repositories: () => sources(home, [...repositories.values()], master),
    workers: () => workers(master),
    backup: () => backup(home),
  };

  const findings: Finding[] = [];
  for (const [check, run] of Object.entries(checks)) {
    try {
      const result = await run();
      if (result) findings.push({ check, status: result[0], text: result[1] });
    } catch (error) {
      findings.push({ check, status: 'fault', text: messageOf(error) });
    }
  }
  return findings;
}

/** These checks run in order, and only a sound database can say which artifacts there should be. */
function databaseChecks(home: Home): Record<string, Check> {
  let isSound = false;
  return {
    format: () => format(home),
    database: async () => {
      const result = await integrity(home);
      isSound = true;
      return result;
    },
    artifacts: () => (isSound ? artifacts(home) : undefined),
  };
}

async function format(home: Home): Promise<CheckResult> {
  const found = await checkDatabase(home);
  if (found === 0) return ['ok', 'No master has run here yet.'];
  if (found === migrations.length) return ['ok', `Format ${found}, which is current.`];
  return ['ok', `Format ${found}. The next start backs it up, and brings it to ${migrations.length}.`];
}

async function integrity(home: Home): Promise<CheckResult> {
  if ((await checkDatabase(home)) === 0) return ['ok', 'There is none yet.'];
  await checkIntegrity(home.database);
  return ['ok', 'It passes the integrity check.'];
}

async function artifacts(home: Home): Promise<CheckResult> {
  const lost = (await checkDatabase(home)) === 0 ? [] : await findLostArtifacts(home);
  if (lost.length === 0) return ['ok', 'None is missing or damaged.'];
  const lines = lost
    .slice(0, MAX_ARTIFACTS_SHOWN)
    .map((artifact) => `${JSON.stringify(artifact.path)} of ${buildLabel(artifact)} is ${artifact.loss}.`);
  const advice = `${plural(lost.length, 'artifact')} cannot be read. Copy ${home.artifacts} back from a backup.`;
  return ['fault', [advice, ...lines].join('\n')];
}

async function disk(home: Home, minFree: number, master: Client | undefined): Promise<CheckResult> {
  if (!existsSync(home.folder)) return ['warning', `Not checked, since there is no folder ${home.folder}.`];
  const free = freeBytes(home.folder);
  const amount = `${sizeInWords(free)} is free`;
  const { diskFull = null } = (await master?.get('/farm')) ?? {};
  if (diskFull !== null) return ['fault', `${amount}. ${diskFull}`];
  if (free < minFree)
    return ['fault', `${amount}, and builds need ${sizeInWords(minFree)}. Free disk space.`];
  return ['ok', `${amount}.`];
}

async function git(isNeeded: boolean): Promise<CheckResult> {
  const { failed, stdout } = await execa('git', ['--version'], { reject: false });
  const status = isNeeded ? 'fault' : 'warning';
  if (failed) return [status, 'git does not run. Install it, and put it on the PATH.'];
  if (!isOlderGit(stdout, MASTER_MINOR)) return ['ok', stdout];
  return [status, `This is ${stdout}, and the master needs 2.${MASTER_MINOR} or newer. Upgrade it.`];
}

/** One check for the client program of each version control system, other than git, that the farm uses. */
function clientChecks(loaded: Loaded): Record<string, () => Promise<CheckResult>> {
  if (!loaded.ok) return {};
  const { farm, catalog } = loaded.configuration;
  const programs = [...farm.repositories.values()].flatMap(
    ({ type, options }) => lookUp(catalog.repositories, type).client?.(options) ?? [],
  );
  return Object.fromEntries(programs.map((program) => [basename(program), () => client(program)]));
}

async function client(program: string): Promise<CheckResult> {
  // The clients do not agree on how to ask for a version, so it is enough that the program starts.
  const { exitCode } = await execa(program, ['-h'], { reject: false, stdin: 'ignore' });
  if (exitCode !== undefined)
    return ['ok', 'It is installed. Each worker that checks out with it needs it too.'];
  return ['fault', `${program} does not run. Install it, and put it on the PATH.`];
}

async function configuration(home: Home, loaded: Loaded, master: Client | undefined): Promise<CheckResult> {
  if (!loaded.ok) return ['fault', new InvalidConfig(loaded.errors).message];
  const { pendingConfig } = (await master?.get('/farm')) ?? {};
  return pendingConfig ? ['warning', describePending(pendingConfig)] : ['ok', `${home.config} is valid.`];
}

async function sources(
  home: Home,
  repositories: RepositoryDefinition[],
  master: Client | undefined,
): Promise<CheckResult | undefined> {
  if (repositories.length === 0) return undefined;
  const polled = (await master?.get('/repositories'))?.items ?? [];
  const errors = repositories.flatMap(({ name, type, options }) => {
    const folder = type === 'git' ? locate(gitType.options.parse(options).url, home.folder) : '';
    const error = describeMissingFolder(folder) ?? polled.find((each) => each.name === name)?.error;
    return error ? `Repository ${name}: ${error}` : [];
  });
  const users = master
    ? [...(await master.get('/schedulers')).items, ...(await master.get('/builders')).items]
    : [];
  const topics = await Promise.all(repositories.map((each) => topicAsDefault(home, each)));
  const lines = [...new Set([...errors, ...users.flatMap(({ missing }) => missing), ...topics.flat()])];
  if (lines.length > 0) return [errors.length > 0 ? 'fault' : 'warning', lines.join('\n')];
  return ['ok', master ? 'No repository or watched branch is missing.' : 'No local folder is missing.'];
}

/** Without `defaultBranch`, the status of a working folder is that of whichever branch is checked out there. */
async function topicAsDefault(home: Home, { name, type, options }: RepositoryDefinition): Promise<string[]> {
  const own = type === 'git' ? gitType.options.parse(options) : undefined;
  if (!own || own.defaultBranch !== undefined) return [];
  const found = await folderBranches(locate(own.url, home.folder)).catch(() => undefined);
  if (!found?.checkedOut || !found.defaultBranch || found.checkedOut === found.defaultBranch) return [];
  return [
    `Repository ${name}: "${found.checkedOut}" counts as its default branch, because it is checked out there. Set "defaultBranch: ${found.defaultBranch}".`,
  ];
}

async function workers(master: Client | undefined): Promise<CheckResult> {
  if (!master) return ['warning', 'Not checked, since no master is running.'];
  const { items } = await master.get('/workers');
  const away = items.filter(
    ({ state, hold }) => !['online', 'standby', 'starting'].includes(state) && hold !== 'drained',
  );
  const online = items.filter(({ state }) => state === 'online').length;
  const resting = items.filter(({ state, onDemand }) => onDemand && state !== 'online').length;
  const { strandedInstances } = await master.get('/farm');
  const lines = [
    ...away.map(({ name, state, error }) => `${name} is ${state}${error ? `: ${error}` : '.'}`),
    ...strandedInstances.map(describeStranded),
  ];
  if (lines.length === 0) return ['ok', `${online} online${resting > 0 ? `, ${resting} on demand` : ''}.`];
  const hasError = [...away, ...strandedInstances].some(({ error }) => error !== null);
  return [hasError ? 'fault' : 'warning', lines.join('\n')];
}

async function backup(home: Home): Promise<CheckResult> {
  const advice = 'Make one with "headrace backup".';
  const latest = await latestBackup(home);
  if (!latest) return ['warning', `There is none. ${advice}`];
  if (!existsSync(latest.folder)) return ['warning', `The latest is no longer at ${latest.folder}.`];
  const age = Date.now() - Date.parse(latest.madeAt);
  const text = `The latest is ${latest.folder}, made ${inWords(age)} ago.`;
  return age > OLD_BACKUP_MS ? ['warning', `${text} ${advice}`] : ['ok', text];
}
