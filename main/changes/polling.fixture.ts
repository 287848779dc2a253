import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pino from 'pino';
import { onTestFinished } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { loadText } from '../config/load.ts';
import type { Catalog } from '../sdk/catalog.ts';
import { openStore } from '../store/store.ts';
import { openChangeSource } from './change-source.ts';
import { Poller, type Source } from './poller.ts';

/** One change source with a real poller and store. No timer fires, and the test sets the time. */
export async function polling(functions: Catalog['functions'] = {}) {
  const home = await mkdtemp(join(tmpdir(), 'headrace-source-'));
  const store = openStore(':memory:', () => undefined);
  const clock = {
    time: Date.parse('2027-01-04T12:00Z'),
    now: () => clock.time,
    after: () => () => undefined,
  };
  const deps = {
    ...{ store, clock, log: pino({ enabled: false }), announce: () => undefined },
    onPollEnded: () => undefined,
    onPolled: () => Promise.resolve(),
    submit: (changes) => changes.map((change) => store.changes.add(change, clock.now())),
  };
  let poller: Poller | undefined;
  onTestFinished(async () => {
    await poller?.close();
    store.close();
    await rm(home, { recursive: true });
  });
  return {
    home,
    clock,
    changes: () =>
      store.changes
        .ids({ before: Number.MAX_SAFE_INTEGER, limit: 1000 })
        .map((id) => store.changes.get(id))
        .reverse(),
    /** As a reload or a restart does, it keeps only the store. */
    async open(options: object, instead: Partial<Source> = {}): Promise<Poller> {
      await poller?.close();
      const config = JSON.stringify({ changeSources: { source: { pollInterval: 0, ...options } } });
      const loaded = await loadText('farm.yaml', config, { ...builtIns, functions });
      if (!loaded.ok) throw new Error(JSON.stringify(loaded.errors));
      const { farm, catalog } = loaded.configuration;
      const definition = farm.changeSources.get('source');
      const source = openChangeSource(definition, catalog, {
        home,
        clock,
        signal: new AbortController().signal,
      });
      return (poller = new Poller(deps, definition, source.address, { ...source, ...instead }));
    },
  };
}
