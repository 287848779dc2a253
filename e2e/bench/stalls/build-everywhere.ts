import assert from 'node:assert/strict';
import type { BuildsetView } from '../../../main/model/views/builds/build.ts';
import type { TestFarm } from '../../support/farm.ts';
import { HookServer } from '../../support/hook-server.ts';
import type { Measure } from './input.ts';
import { followEvents, readEverything } from './screens.ts';

interface Scenario {
  readonly builders: number;
  /** How many workers every builder lists that never connect. */
  readonly absentWorkers?: number;
  /** How many builds the one local worker runs at once. By default, any number. */
  readonly maxBuilds?: number;
  /** The folder of a git repository, which is polled once before `submit`. */
  readonly repository?: string;
  /** Reports the changes. The last must touch the file `go`, which starts the builds. */
  submit(): Promise<unknown>;
}

/** Builds changes on every builder, of which half fail, with a reporter and readers, and then reads every list. */
export async function buildEverywhere(farm: TestFarm, scenario: Scenario, measure: Measure): Promise<void> {
  const { builders, absentWorkers = 0, maxBuilds, repository } = scenario;
  const hooks = await new HookServer().start();
  try {
    const names = Array.from({ length: builders }, (_, at) => `b${at}`);
    const absent = Array.from({ length: absentWorkers }, (_, at) => `w${at}`);
    const config = [
      'workers:',
      `  here: ${JSON.stringify({ type: 'local', maxBuilds })}`,
      ...absent.map((name) => `  ${name}: { type: inbound }`),
      ...(repository ? [`repositories: { big: { type: git, url: '${repository}', pollInterval: 0 } }`] : []),
      `reporters: { hook: { type: webhook, url: '${hooks.url}' } }`,
      `schedulers: { all: { type: change, importantFiles: [go], builders: [${names.join()}] } }`,
      'builders:',
      ...names.map(
        (name, at) =>
          `  ${name}: { workers: [${['here', ...absent].join()}], steps: [{ command: exit ${at % 2} }] }`,
      ),
    ];
    await farm.start(config.join('\n'));
    if (repository) await farm.client.post('/repositories/big/poll');
    const { token } = await farm.addUser('reader', 'view');
    const stopFollowing = await followEvents(farm, token);
    const set = await measure(async () => {
      await scenario.submit();
      await farm.until(() => farm.client.get('/buildsets/1').catch(() => undefined));
      const finished = await farm.client.get<BuildsetView>('/buildsets/1?wait=600');
      await readEverything(farm, token);
      return finished;
    });
    stopFollowing();
    assert.equal(set.builds.filter(({ result }) => result === 'success').length, builders / 2);
  } finally {
    await hooks.close();
  }
}
