import { randomBytes } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { EventFeed } from './api/events/event-feed.ts';
import { presentNotice } from './api/views/events.ts';
import { Presenter } from './api/views/presenter.ts';
import { builtIns } from './built-ins.ts';
import { isServed } from './client/find-master.ts';
import { Cleanups } from './concurrency/cleanups.ts';
import { type Clock, systemClock } from './concurrency/clock.ts';
import { ConfigHistory } from './config/config-history.ts';
import { LiveConfig } from './config/live-config.ts';
import type { EntryNames } from './config/removals.ts';
import { writeStarter } from './config/starter.ts';
import { Engine } from './engine/engine.ts';
import { UserError } from './errors/user-error.ts';
import { type Contact, type Home, readContact } from './files/home.ts';
import { type Installation, version } from './files/installation.ts';
import { renameFile } from './files/rename-file.ts';
import type { Announce } from './model/events.ts';
import type { Farm } from './model/farm.ts';
import { workerOf } from './model/machine-name.ts';
import { pipelineOfName } from './model/pipeline.ts';
import type { ConfigError } from './model/views/farm/farm.ts';
import { FolderStore } from './runs/folder-store.ts';
import type { SchedulerHost } from './schedulers/scheduler-host.ts';
import type { Catalog } from './sdk/catalog.ts';
import { FileVault } from './secrets/file-vault.ts';
import type { Keychain } from './secrets/keychain.ts';
import { secretReader } from './secrets/read-secret.ts';
import { openSharing } from './sharing.ts';
import { type HomeLock, tryLock } from './store/database/home-lock.ts';
import { openStore, type Store } from './store/store.ts';
import type { Address } from './text/address.ts';
import { JobIntake } from './try/job-intake.ts';
import { Tries } from './try/tries.ts';
import { DatabaseGuard } from './upkeep/database-guard.ts';
import { checkDatabase, moveNewerArtifacts } from './upkeep/lost-database.ts';
import { openMasterLog } from './upkeep/master-log.ts';
import { Upkeep } from './upkeep/upkeep.ts';
import { newSecret } from './users/new-secret.ts';
import { startWebServer } from './web-server.ts';
import { InboundRegistry } from './workers/inbound/inbound-registry.ts';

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
  /** Where the master serves HTTPS, if it does. `url` is then a plain one on loopback. */
  readonly tlsUrl?: string;
  /** The master's objects, for a debugger to look at. */
  readonly internals: object;
  /** The errors in `farm.yaml` at the start. The master runs all the same, and shows them. */
  readonly configErrors: ConfigError[];
  /** Resolves once the master has shut down, whoever asked for that. */
  readonly closed: Promise<void>;
  /** A link that signs one browser in. */
  signInLink(): string;
  reload(): Promise<ConfigError[]>;
  /** Call it when the machine wakes, to find dead connections at once. */
  probe(): void;
  /** Logs an error that nothing caught, such as one in a plugin's timer. */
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

export async function startMaster(options: MasterOptions): Promise<Master> {
  const cleanups = new Cleanups();
  const { promise: closed, resolve } = Promise.withResolvers<undefined>();
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= cleanups.run().finally(() => resolve(undefined)));
  try {
    return { ...(await open(options, cleanups, () => void close())), closed, close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Opens each part of the master after those that it needs. `cleanups` closes them in the opposite order. */
async function open(
  { home, installation, keychain, clock = systemClock, catalog = builtIns, listen: address }: MasterOptions,
  cleanups: Cleanups,
  shutDown: () => void,
): Promise<Omit<Master, 'closed' | 'close'>> {
  const lock = await takeHome(home, cleanups);
  const { log } = cleanups.use(openMasterLog(home.log));
  const report = (error: unknown): void => log.error({ err: error }, 'An internal error that nothing caught');

  // The store, and the feed that turns its notices into events for clients.
  const events = new EventFeed(clock, log, (notice) =>
    presentNotice({ store, clock, presenter, dispatcher, reporters }, notice),
  );
  const announce: Announce = (notice) => events.announce(notice);
  const store = cleanups.use(openStore(home.database, announce));
  cleanups.use(events);
  const farmId = store.settings.permanent('farmId', () => randomBytes(4).toString('hex'));
  const token = store.settings.permanent('token', newSecret);
  const aside = moveNewerArtifacts(home, store.artifacts.lastBuild());
  if (aside) log.warn(`The artifacts of builds that the database does not know are moved to ${aside}`);
  const shared = { home, store, clock, log, announce };

  // The configuration and the secrets. `farm.yaml` is read further down, when the master knows what is in use.
  const configHistory = new ConfigHistory(home.configHistory);
  const config = new LiveConfig(home.config, catalog, clock, announce, (text, note, names) =>
    configHistory.add(text, note, clock.now(), names),
  );
  const farm = (): Farm => config.current.farm;
  const readSecret = secretReader(home, keychain);

  // The engine, and the upkeep that suspends it when the disk is full or the database fails.
  const engine = cleanups.use(
    new Engine({
      ...shared,
      farmId,
      readSecret,
      agentFile: installation.agent,
      configuration: () => config.current,
      url: (): string => server.url,
    }),
  );
  const { stages } = engine;
  const { pauses, queue, dispatcher, schedulers, repositories, reporters, listing, commitReader } = stages;
  const { workers, absences, sweeper } = stages.machines;
  const workingFolders = new FolderStore(shared);
  const upkeep = cleanups.use(
    new Upkeep({
      ...shared,
      sweeper,
      caches: stages.caches,
      workingFolders,
      work: engine,
      held: () => schedulers.held(),
      retention: () => farm().retention,
    }),
  );
  const database = cleanups.use(
    new DatabaseGuard({
      ...shared,
      lock,
      database: store.failures,
      onFailure: () => {
        engine.suspend();
        void upkeep.close();
      },
    }),
  );

  // The ways in: users, workers that dial in, and tries.
  const sharing = openSharing({ store, clock, log, farmId, token, web: () => config.web });
  const inboundRegistry = new InboundRegistry({ settings: store.settings, clock, log, workers, farm });
  const tries = new Tries({
    ...{ store, queue, farm, commitReader, labels: stages.machines.labels },
    repositories: () => repositories.snapshot(),
  });
  const jobs = cleanups.use(
    new JobIntake({
      ...{ tries, clock, log, home: home.folder, record: sharing.record },
      warn: (scheduler, message) => schedulers.warn(scheduler, message),
    }),
  );
  const presenter = new Presenter({
    ...{ version, store, config, listing, database, disk: upkeep.disk },
    ...{ pauses, workers, absences, schedulers, repositories },
    labels: stages.machines.labels,
    missingSources: stages.missingSources,
  });

  const configErrors = await cleanups.use(config).open(() => namesInUse(store, schedulers, inboundRegistry));
  const server = cleanups.use(
    await startWebServer({
      ...{ home, installation, address, store, clock, log, config, configHistory, readSecret },
      ...{ stages, upkeep, tries, workingFolders, inboundRegistry, sharing, presenter, events, shutDown },
      vault: new FileVault(home.secrets, keychain),
    }),
  );

  // Nothing is built until a valid configuration has been applied, at the start or after an edit.
  const apply = (): void => {
    sharing.access.review();
    inboundRegistry.review();
    upkeep.apply();
    engine.apply();
    jobs.configure(farm());
  };
  if (config.loadedAt !== null) apply();
  else upkeep.apply();
  config.follow(apply, report);

  const contact = { pid: process.pid, url: server.url, token };
  await writeContact(home, contact);
  log.info({ version, url: server.url, configErrors }, 'The master is running');
  return {
    ...contact,
    tlsUrl: server.tlsUrl,
    internals: { config, store, engine, log },
    configErrors,
    report,
    signInLink: () => server.url + sharing.browsers.createLink(sharing.identities.ofOwner(), '/'),
    reload: () => config.reload(),
    probe: () => workers.probe(),
  };
}

/** Makes this process the only master of the home, and deletes what an earlier master left there. */
async function takeHome(home: Home, cleanups: Cleanups): Promise<HomeLock> {
  // The database is checked before anything in the home is touched.
  await checkDatabase(home);
  await writeStarter(home.config);
  const lock = tryLock(home.lock);
  if (!lock) throw new HomeInUse(home);
  cleanups.defer(() => lock.release());
  // The lock's file may have been deleted a moment ago, under a master that has yet to take it again.
  if (await isServed(home)) throw new HomeInUse(home);
  await rm(home.contact, { force: true });
  cleanups.defer(async () => {
    if ((await readContact(home))?.pid === process.pid) await rm(home.contact, { force: true });
  });
  await rm(home.drafts, { recursive: true, force: true });
  return lock;
}

/** Tells clients where the master is. The file appears whole, since they may read it at any moment. */
async function writeContact(home: Home, contact: Contact): Promise<void> {
  await writeFile(`${home.contact}.new`, `${JSON.stringify(contact)}\n`, { mode: 0o600 });
  await renameFile(`${home.contact}.new`, home.contact);
}

/** The entries of `farm.yaml` on which stored work depends. */
function namesInUse(
  store: Pick<Store, 'builds' | 'requests' | 'instances' | 'holdings' | 'outbox'>,
  schedulers: Pick<SchedulerHost, 'lastListeners'>,
  inboundRegistry: Pick<InboundRegistry, 'tokenHolders'>,
): EntryNames {
  const running = store.builds.running();
  const isOfFarm = (name: string): boolean => pipelineOfName(name) === undefined;
  return {
    builders: [...store.requests.waiting(), ...running].map(({ builder }) => builder).filter(isOfFarm),
    workers: [...running, ...store.instances.all(), ...store.holdings.all()]
      .map(({ worker }) => workerOf(worker))
      .concat(inboundRegistry.tokenHolders()),
    schedulers: schedulers.lastListeners().filter(isOfFarm),
    reporters: store.outbox.waitingReporters(),
  };
}
