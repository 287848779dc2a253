import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Home } from '../files/home.ts';
import type { ChangeSourceDefinition, RepositoryDefinition } from '../model/farm.ts';
import { callFunction, type Configuration, lookUp } from '../sdk/catalog.ts';
import type { Repository, RepositoryContext, RepositoryType } from '../sdk/repository.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import { digestOf } from '../store/digest.ts';
import { openChangeSource } from './change-source.ts';
import { Poller, type PollerDeps, type Source } from './poller.ts';

interface Deps extends PollerDeps {
  readonly readSecret: SecretReader;
  configuration(): Configuration;
}

/** The farm's repositories and change sources, each with its poller. */
export class Repositories {
  private pollers = new Map<string, Poller>();
  private current: ReadonlyMap<string, Repository> = new Map();
  /** Never emptied, since a running build keeps the repository that it started with, and a mirror has one owner. */
  private readonly opened = new Map<string, Repository>();
  private readonly closing: Promise<void>[] = [];
  private readonly shutdown = new AbortController();

  constructor(
    private readonly deps: Deps,
    private readonly home: Home,
  ) {}

  configure({ farm, catalog }: Configuration): void {
    const before = this.pollers;
    this.pollers = new Map();
    const repositories = new Map<string, Repository>();
    for (const [name, written] of farm.repositories) {
      const type = lookUp(catalog.repositories, written.type);
      const repository = this.open(written, type);
      repositories.set(name, repository);
      const definition = { ...written, repository: name };
      const earlier = before.get(name);
      if (earlier && isDeepStrictEqual(earlier.definition, definition)) {
        before.delete(name);
        this.pollers.set(name, earlier);
      } else {
        this.startPoller(definition, type.address(written.options), repository);
      }
    }
    this.current = repositories;
    // A plugin's code may be new even where its options are not.
    for (const definition of farm.changeSources.values()) {
      const environment = { home: this.home.folder, signal: this.shutdown.signal, clock: this.deps.clock };
      const source = openChangeSource(definition, catalog, environment);
      this.startPoller(definition, source.address, source);
    }
    for (const poller of before.values()) this.closing.push(poller.close());
  }

  poller(name: string): Poller | undefined {
    return this.pollers.get(name);
  }

  snapshot(): ReadonlyMap<string, Repository> {
    return this.current;
  }

  async close(): Promise<void> {
    const closed = [...this.pollers.values()].map((poller) => poller.close());
    this.shutdown.abort();
    await Promise.all([...closed, ...this.closing]);
  }

  private startPoller(definition: ChangeSourceDefinition, address: string, source: Source): void {
    const poller = new Poller(this.deps, definition, address, source);
    this.pollers.set(definition.name, poller);
    poller.start();
  }

  private open(definition: RepositoryDefinition, type: RepositoryType): Repository {
    const identity = digestOf(JSON.stringify([definition.type, definition.options]));
    const cache = join(this.home.mirrors, `${definition.name}-${identity.slice(0, 8)}`);
    // `App` and `app` with the same options would otherwise both write to one folder, on a disk that ignores case.
    const key = cache.toLowerCase();
    const repository = this.opened.get(key) ?? type.open(definition.options, this.contextFor(cache));
    this.opened.set(key, repository);
    return repository;
  }

  private contextFor(cache: string): RepositoryContext {
    const { deps } = this;
    const { signal } = this.shutdown;
    return {
      ...{ home: this.home.folder, cache, signal, clock: deps.clock },
      secret: (name) => deps.readSecret(deps.configuration().farm.secrets.get(name) ?? { name }, signal),
      call: (name, ...args) => callFunction(deps.configuration().catalog, name, ...args),
    };
  }
}
