import { randomBytes } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { createApp } from './api/app.ts';
import { dialIn } from './api/dial-in.ts';
import { EventFeed } from './api/events/event-feed.ts';
import { listen } from './api/http/server.ts';
import { presentNotice } from './api/views/events.ts';
import { Presenter } from './api/views/presenter.ts';
import { buildbotWeb } from './buildbot/web/buildbot-web.ts';
import { builtIns } from './built-ins.ts';
import { isServed } from './client/find-master.ts';
import { type Clock, systemClock } from './concurrency/clock.ts';
import { ConfigHistory } from './config/config-history.ts';
import { ConfigEditor } from './config/editing/editor.ts';
import { LiveConfig } from './config/live-config.ts';
import { addSample } from './config/sample.ts';
import { writeStarter } from './config/starter.ts';
import { Engine } from './engine.ts';
import { UserError } from './errors/user-error.ts';
import { type Contact, type Home, readContact } from './files/home.ts';
import { type Installation, version } from './files/installation.ts';
import { renameFile } from './files/rename-file.ts';
import type { NewChange } from './model/change.ts';
import type { Announce } from './model/events.ts';
import type { Web } from './model/farm.ts';
import { workerOf } from './model/machine-name.ts';
import type { ConfigError } from './model/views/farm.ts';
import { Projects } from './projects/projects.ts';
import { Renamer } from './queue/renamer.ts';
import type { Catalog } from './sdk/catalog.ts';
import { FileVault } from './secrets/file-vault.ts';
import type { Keychain } from './secrets/keychain.ts';
import { secretReader } from './secrets/read-secret.ts';
import { openSharing } from './sharing.ts';
import { tryLock } from './store/database/home-lock.ts';
import { openStore } from './store/store.ts';
import type { Address } from './text/address.ts';
import { JobIntake } from './try/job-intake.ts';
import { Tries } from './try/tries.ts';
import { DatabaseGuard } from './upkeep/database-guard.ts';
import { checkDatabase, moveNewerArtifacts } from './upkeep/lost-database.ts';
import { openMasterLog, readMasterLog } from './upkeep/master-log.ts';
import { Upkeep } from './upkeep/upkeep.ts';
import { newSecret } from './users/new-secret.ts';
import { InboundRegistry } from './workers/inbound/inbound-registry.ts';
import { WorkerEditor } from './workers/worker-editor.ts';

export interface MasterOptions {
  readonly home: Home;
  readonly installation: Installation;
  readonly listen?: Address;
  readonly clock?: Clock;
  readonly keychain?: Keychain;
  /** The types that farm.yaml may use without a plugin. The built-in ones by default. */
  readonly catalog?: Catalog;
}

export interface Master extends Contact {
  /** Where it serves HTTPS, if it does. `url` is then a plain one on loopback. */
  readonly tlsUrl?: string;
  /** For a debugger. */
  readonly internals: object;
  /** Those found at the start. The master runs all the same, and shows them. */
  readonly configErrors: ConfigError[];
  /** Resolves once it has shut down, whoever asked for that. */
  readonly closed: Promise<void>;
  /** A link that signs one browser in. */
  signInLink(): string;
  reload(): Promise<ConfigError[]>;
  /** Call it when the machine wakes, to find dead connections at once. */
  probe(): void;
  /** Records a fault that nothing caught, such as one in a plugin's timer. */
  report(error: unknown): void;
  close(): Promise<void>;
}

export class HomeInUse extends UserError {
  constructor(home: Home) {
    super(
      'conflict',
      `A master is already running in ${home.folder}. See it with "headrace open", or end it with "headrace stop".`,
    );
  }
}

type Cleanup = () => unknown;

export async function startMaster(options: MasterOptions): Promise<Master> {
  const cleanups: Cleanup[] = [];
  const { promise: closed, resolve } = Promise.withResolvers<undefined>();
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> =>
    (closing ??= (async () => {
      // One that fails must not keep the others from freeing the home.
      const faults: unknown[] = [];
      for (const cleanup of cleanups.toReversed()) {
        try {
          await cleanup();
        } catch (error) {
          faults.push(error);
        }
      }
      if (faults.length > 0) throw faults[0];
    })().finally(() => resolve(undefined)));
  try {
    return { ...(await open(options, (cleanup) => cleanups.push(cleanup), close)), closed, close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function open(
  { home, installation, keychain, clock = systemClock, catalog = builtIns, listen: address }: MasterOptions,
  defer: (cleanup: Cleanup) => void,
  close: () => Promise<void>,
): Promise<Omit<Master, 'closed' | 'close'>> {
  // Before anything in the home is touched.
  await checkDatabase(home);
  await writeStarter(home.config);
  const lock = tryLock(home.lock);
  if (!lock) throw new HomeInUse(home);
  defer(() => lock.release());
  // The lock's file may have been deleted a moment ago, under a master that has yet to take it again.
  if (await isServed(home)) throw new HomeInUse(home);
  await rm(home.contact, { force: true });
  defer(async () => {
    if ((await readContact(home))?.pid === process.pid) await rm(home.contact, { force: true });
  });
  await rm(home.drafts, { recursive: true, force: true });

  const masterLog = openMasterLog(home.log);
  const { log } = masterLog;
  const report = (error: unknown): void => log.error({ err: error }, 'A fault that nothing caught');
  defer(() => masterLog.close());

  const events = new EventFeed(clock, log, (notice) =>
    presentNotice({ store, clock, presenter, dispatcher, reporters: engine.reporters }, notice),
  );
  const announce: Announce = (notice) => events.announce(notice);
  const store = openStore(home.database, announce);
  defer(() => store.close());
  defer(() => events.close());
  const farmId = store.settings.permanent('farmId', () => randomBytes(4).toString('hex'));
  const token = store.settings.permanent('token', newSecret);
  const aside = moveNewerArtifacts(home, store.artifacts.lastBuild());
  if (aside) log.warn(`The artifacts of builds that the database does not know are moved to ${aside}`);

  const configHistory = new ConfigHistory(home.configHistory);
  const config = new LiveConfig(home.config, catalog, clock, announce, (text, note) =>
    configHistory.add(text, note, clock.now()),
  );
  const configuration = (): LiveConfig['current'] => config.current;
  const engine = new Engine({
    home,
    farmId,
    keychain,
    agentFile: installation.agent,
    store,
    clock,
    log,
    announce,
    configuration,
    url: (): string => server.url,
  });
  defer(() => engine.close());
  const { pauses, heldLocks, queue, dispatcher, runner, schedulers, repositories, workers } = engine;
  const upkeep = new Upkeep({
    ...{ home, store, clock, log, announce, sweeper: engine.sweeper, work: engine },
    held: () => schedulers.held(),
    retention: () => config.current.farm.retention,
  });
  defer(() => upkeep.close());
  const database = new DatabaseGuard({
    ...{ home, lock, clock, log, announce, database: store.failures },
    onFailure: () => {
      engine.suspend();
      void upkeep.close();
    },
  });
  defer(() => database.close());
  const presenter = new Presenter({
    disk: upkeep.disk,
    database,
    version,
    store,
    config,
    pauses,
    workers,
    absences: engine.absences,
    schedulers,
    repositories,
  });
  const web = (): Web => config.current.farm.web;
  const publicUrl = (): string | null => web().publicUrl;
  const sharing = openSharing({ store, clock, log, farmId, token, web });
  const inboundRegistry = new InboundRegistry({
    settings: store.settings,
    clock,
    log,
    workers,
    farm: () => config.current.farm,
  });

  const tries = new Tries({
    store,
    queue,
    farm: () => config.current.farm,
    repositories: () => repositories.snapshot(),
  });
  const jobs = new JobIntake({
    ...{ tries, clock, log, home: home.folder, record: sharing.record },
    warn: (scheduler, message) => schedulers.warn(scheduler, message),
  });
  defer(() => jobs.close());

  defer(() => config.close());
  const configErrors = await config.open(() => {
    const running = store.builds.running();
    return {
      builders: [...store.requests.waiting(), ...running].map(({ builder }) => builder),
      workers: [...running, ...store.instances.all(), ...store.holdings.all()]
        .map(({ worker }) => workerOf(worker))
        .concat(inboundRegistry.tokenHolders()),
      schedulers: schedulers.lastListeners(),
      reporters: store.outbox.waitingReporters(),
    };
  });
  const vault = new FileVault(home.secrets, keychain);
  const routeDeps = {
    ...{ store, clock, log, events, config, presenter, version, pagesFolder: installation.pages },
    ...{ pauses, heldLocks, queue, dispatcher, runner, repositories, workers },
    ...sharing,
    farm: () => config.current.farm,
    publicUrl,
    upkeep,
    inboundRegistry,
    rebuilds: engine.rebuilds,
    bisector: engine.bisector,
    publicFolder: home.publicHtml,
    readSecret: secretReader(home, keychain),
    configHistory,
    reporters: engine.reporters,
    readMasterLog: () => readMasterLog(home.log),
    vault,
    editor: new ConfigEditor(config, new Renamer({ store, pauses, schedulers, configuration }), vault),
    workerEditor: new WorkerEditor({ config, workers, pauses }),
    projects: new Projects(config),
    buildbotRecorder: installation.buildbotRecorder,
    tries,
    submitChanges: (changes: readonly NewChange[]) => engine.submitChanges(changes),
    addSample: () => addSample(config, installation.sample),
    shutDown: () => void close(),
  };
  const app = createApp(routeDeps, buildbotWeb(routeDeps));
  const { tls } = web();
  const server = await listen(app, {
    address: address ?? web().listen,
    tls: tls && { ...tls, folder: home.folder, clock, log },
    publicUrl,
    upgrades: dialIn({ inboundRegistry, web, log }),
  });
  defer(() => server.close());

  const apply = (): void => {
    sharing.access.review();
    inboundRegistry.review();
    upkeep.apply();
    engine.apply();
    jobs.configure(config.current.farm);
  };
  if (config.loadedAt !== null) apply();
  else upkeep.apply();
  config.follow(apply, report);

  const contact = { pid: process.pid, url: server.url, token };
  await writeFile(`${home.contact}.new`, `${JSON.stringify(contact)}\n`, { mode: 0o600 });
  await renameFile(`${home.contact}.new`, home.contact);
  log.info({ version, url: server.url, configErrors }, 'The master is running');
  const signInLink = (): string =>
    server.url + sharing.browsers.createLink(sharing.identities.ofOwner(), '/');
  return {
    ...contact,
    tlsUrl: server.tlsUrl,
    internals: { config, store, engine, log },
    configErrors,
    report,
    signInLink,
    reload: () => config.reload(),
    probe: () => workers.probe(),
  };
}
