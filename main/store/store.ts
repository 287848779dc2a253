import { dirname } from 'node:path';
import { findHome } from '../files/home.ts';
import type { Announce } from '../model/events.ts';
import { ActionPins } from './queue/action-pins.ts';
import { Activity } from './builds/activity.ts';
import { Artifacts } from './builds/artifacts.ts';
import { Builds } from './builds/builds.ts';
import { Buildsets } from './queue/buildsets.ts';
import { Caches } from './caches.ts';
import { Changes } from './changes.ts';
import { Coverage } from './builds/coverage.ts';
import { Database, type FailureControls } from './database/database.ts';
import { Definitions } from './queue/definitions.ts';
import { Effects } from './builds/effects.ts';
import { Findings } from './builds/findings.ts';
import { History } from './history.ts';
import { Holdings } from './queue/holdings.ts';
import { InputKeys } from './queue/input-keys.ts';
import { Instances } from './instances.ts';
import { Logs } from './logs/logs.ts';
import { Names } from './names.ts';
import { Notes } from './notes.ts';
import { Outbox } from './outbox.ts';
import { Patches } from './queue/patches.ts';
import { Pipelines } from './pipelines.ts';
import { Flakes } from './problems/flakes.ts';
import { Mutes } from './problems/mutes.ts';
import { Problems } from './problems/problems.ts';
import { CommitRanges } from './problems/commit-ranges.ts';
import { Requests } from './queue/requests.ts';
import { SecretUses } from './builds/secret-uses.ts';
import { Settings } from './settings.ts';
import { Splits } from './builds/splits.ts';
import { Commits } from './status/commits.ts';
import { Refs } from './status/refs.ts';
import { Verdicts } from './status/verdicts.ts';
import { StepEnvironments } from './builds/step-environments.ts';
import { Steps } from './builds/steps.ts';
import { Trends } from './builds/trends.ts';
import { Audit } from './users/audit.ts';
import { Sessions } from './users/sessions.ts';
import { Tokens } from './users/tokens.ts';
import { Users } from './users/users.ts';
import { WorkFolders } from './work-folders.ts';

/** The farm's history and state. Each write announces what it changed. */
export interface Store {
  readonly settings: Settings;
  readonly users: Users;
  readonly tokens: Tokens;
  readonly sessions: Sessions;
  readonly audit: Audit;
  readonly names: Names;
  readonly changes: Changes;
  readonly commits: Commits;
  readonly refs: Refs;
  readonly verdicts: Verdicts;
  readonly buildsets: Buildsets;
  readonly patches: Patches;
  readonly requests: Requests;
  readonly definitions: Definitions;
  readonly pipelines: Pipelines;
  readonly builds: Builds;
  readonly steps: Steps;
  readonly splits: Splits;
  readonly effects: Effects;
  readonly findings: Findings;
  readonly coverage: Coverage;
  readonly problems: Problems;
  readonly commitRanges: CommitRanges;
  readonly flakes: Flakes;
  readonly mutes: Mutes;
  readonly artifacts: Artifacts;
  readonly inputKeys: InputKeys;
  readonly caches: Caches;
  readonly actionPins: ActionPins;
  readonly holdings: Holdings;
  readonly instances: Instances;
  readonly secretUses: SecretUses;
  readonly logs: Logs;
  readonly notes: Notes;
  readonly outbox: Outbox;
  readonly activity: Activity;
  readonly trends: Trends;
  readonly history: History;
  readonly workFolders: WorkFolders;
  readonly stepEnvironments: StepEnvironments;
  readonly failures: FailureControls;
  /** Sets the listener that is called for each write that finds the disk full. */
  onDiskFull(listener: () => void): void;
  /** Tells that listener of a full disk that was found by a write outside the database, such as an artifact's. */
  reportDiskFull(): void;
  sqliteVersion(): string;
  transaction<Value>(work: () => Value): Value;
  /** A transaction that a power cut may undo. Nothing outside the master may rely on it. */
  replayable<Value>(work: () => Value): Value;
  /** A transaction that commits at once, and resolves when it is on the disk. */
  groupCommit<Value>(work: () => Value): Promise<Value>;
  /** Resolves once no group commit is waiting. */
  settled(): Promise<void>;
  close(): void;
}

export function openStore(file: string, announce: Announce): Store {
  const database = new Database(file);
  const steps = new Steps(database, announce);
  return {
    settings: new Settings(database),
    users: new Users(database),
    tokens: new Tokens(database),
    sessions: new Sessions(database),
    audit: new Audit(database),
    names: new Names(database),
    changes: new Changes(database, announce),
    commits: new Commits(database),
    refs: new Refs(database, announce),
    verdicts: new Verdicts(database, announce),
    buildsets: new Buildsets(database, announce),
    patches: new Patches(database),
    requests: new Requests(database, announce),
    definitions: new Definitions(database),
    pipelines: new Pipelines(database),
    builds: new Builds(database, announce),
    steps,
    splits: new Splits(database, announce, (id) => steps.get(id)),
    effects: new Effects(database),
    findings: new Findings(database),
    coverage: new Coverage(database),
    problems: new Problems(database, announce),
    commitRanges: new CommitRanges(database),
    flakes: new Flakes(database),
    mutes: new Mutes(database, announce),
    artifacts: new Artifacts(database, findHome(dirname(file)).artifacts),
    inputKeys: new InputKeys(database, announce),
    caches: new Caches(database),
    actionPins: new ActionPins(database),
    holdings: new Holdings(database),
    instances: new Instances(database),
    secretUses: new SecretUses(database),
    logs: new Logs(database, announce),
    notes: new Notes(database),
    outbox: new Outbox(database, announce),
    activity: new Activity(database),
    trends: new Trends(database),
    history: new History(database),
    workFolders: new WorkFolders(database),
    stepEnvironments: new StepEnvironments(database),
    failures: database,
    onDiskFull: (listener) => (database.onDiskFull = listener),
    reportDiskFull: () => database.onDiskFull(),
    sqliteVersion: () =>
      database.get<{ version: string }>('SELECT sqlite_version() AS version')?.version ?? '',
    transaction: (work) => database.transaction(work),
    replayable: (work) => database.replayable(work),
    groupCommit: (work) => database.groupCommit(work),
    settled: () => database.settled(),
    close: () => database.close(),
  };
}
