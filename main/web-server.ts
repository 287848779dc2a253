import type { Logger } from 'pino';
import { createApp } from './api/app.ts';
import type { SignInDeps } from './api/auth/sign-in.ts';
import { dialIn } from './api/dial-in.ts';
import type { EventFeed } from './api/events/event-feed.ts';
import { listen } from './api/http/server.ts';
import type { Presenter } from './api/views/presenter.ts';
import { buildbotWeb } from './buildbot/web/buildbot-web.ts';
import type { Clock } from './concurrency/clock.ts';
import type { ConfigHistory } from './config/config-history.ts';
import { ConfigEditor } from './config/editing/editor.ts';
import type { LiveConfig } from './config/live-config.ts';
import { addSample } from './config/sample.ts';
import type { Stages } from './engine/stages.ts';
import type { Home } from './files/home.ts';
import { type Installation, version } from './files/installation.ts';
import type { NewChange } from './model/source/change.ts';
import type { Farm, Web } from './model/farm.ts';
import { withPipelineBuilders } from './pipelines/rename.ts';
import { Projects } from './projects/projects.ts';
import { Renamer } from './queue/renamer.ts';
import type { FolderStore } from './runs/folder-store.ts';
import type { SecretReader } from './secrets/read-secret.ts';
import type { Vault } from './secrets/vault.ts';
import type { Store } from './store/store.ts';
import type { Address } from './text/address.ts';
import type { Tries } from './try/tries.ts';
import { readMasterLog } from './upkeep/master-log.ts';
import type { Upkeep } from './upkeep/upkeep.ts';
import type { InboundRegistry } from './workers/inbound/inbound-registry.ts';
import { WorkerEditor } from './workers/worker-editor.ts';

interface WebServerDeps {
  readonly home: Home;
  readonly installation: Installation;
  /** Takes the place of `web.listen` in `farm.yaml`. */
  readonly address: Address | undefined;
  readonly store: Store;
  readonly clock: Clock;
  readonly log: Logger;
  readonly config: LiveConfig;
  readonly configHistory: ConfigHistory;
  readonly vault: Vault;
  readonly readSecret: SecretReader;
  readonly stages: Stages;
  readonly upkeep: Upkeep;
  readonly tries: Tries;
  readonly workingFolders: FolderStore;
  readonly inboundRegistry: InboundRegistry;
  readonly sharing: SignInDeps;
  readonly presenter: Presenter;
  readonly events: EventFeed;
  readonly shutDown: () => void;
}

/** Gives the routes what they act on, and listens for clients and for the workers that dial in. */
export function startWebServer({
  home,
  installation,
  address,
  stages,
  sharing,
  ...deps
}: WebServerDeps): ReturnType<typeof listen> {
  const { store, clock, log, config, vault, inboundRegistry } = deps;
  const { pauses, heldLocks, queue, dispatcher, runner, schedulers } = stages;
  const { repositories, rebuilds, bisector, reporters, listing, commitReader, pushPlanner } = stages;
  const { workers } = stages.machines;
  const web = (): Web => config.web;
  const publicUrl = (): string | null => web().publicUrl;
  const renamer = new Renamer({ store, pauses, schedulers, configuration: () => config.current });
  const editor = new ConfigEditor(config, withPipelineBuilders(renamer, store), vault);
  const farm = (): Farm => listing.configuration().farm;
  const routeDeps = {
    ...deps,
    ...sharing,
    ...{ pauses, heldLocks, queue, dispatcher, runner, repositories, workers, rebuilds, bisector, reporters },
    schedulers,
    caches: stages.caches,
    machines: stages.machines,
    ...{ listing, commitReader, pushPlanner },
    version,
    publicUrl,
    statusOf: stages.statusOf,
    pagesFolder: installation.pages,
    publicFolder: home.publicHtml,
    buildbotRecorder: installation.buildbotRecorder,
    editor,
    workerEditor: new WorkerEditor({ config, workers, pauses, editor, farm, labels: stages.machines.labels }),
    projects: new Projects(config, store.names, renamer, stages.machines.labels),
    farm,
    readMasterLog: () => readMasterLog(home.log),
    submitChanges: (changes: readonly NewChange[]) => stages.submitChanges(changes),
    addSample: () => addSample(config, installation.sample),
  };
  const { tls } = web();
  return listen(createApp(routeDeps, buildbotWeb(routeDeps)), {
    address: address ?? web().listen,
    tls: tls && { ...tls, folder: home.folder, clock, log },
    publicUrl,
    upgrades: dialIn({ inboundRegistry, web, log }),
  });
}
