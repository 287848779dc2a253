import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import type { BuildDetail } from '../../model/views/builds/build.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

export const FILES = ['a', 'b', 'c', 'd', 'e', "it's $(odd) too"].map((name) => `t/${name}.t`);

/** Each file is one test, which fails if the file says so. A worker's batch ends only once the worker is let go. */
const runnerIn = (home: string) => `
worker=$1; shift
for file; do echo "$worker $file" >> "${home}/ran"; done
until test -e "${home}/go" || test -e "${home}/go-$worker"; do sleep 0.02; done
echo "1..$#"; mkdir -p out
for file; do
  echo "$worker" > "out/$(basename "$file").txt"
  if grep -q fail "$file"; then echo "not ok - $file"; status=1; else echo "ok - $file"; fi
done
exit \${status:-0}
`;

export const SPLIT_STEP = {
  type: 'test',
  split: { files: 't/*.t', workers: 3 },
  command: 'sh run.sh %(workername)s %(files)s',
  format: 'tap',
};

interface Sections {
  builder?: object;
  builders?: object;
  workers?: Record<string, object>;
  repository?: object;
  locks?: object;
  /** Called before the master starts, and before the other sections are read. */
  prepare?: (farm: BuildHarness) => unknown;
  plugin?: Parameters<typeof BuildHarness.forTest>[0];
}

/** A farm with the workers `one`, `two` and `three`, whose builder `suite` checks out `FILES` and splits them. */
export async function splitFarm({
  builder,
  builders,
  workers,
  repository,
  locks,
  plugin,
  prepare,
}: Sections = {}) {
  const farm = await BuildHarness.forTest(plugin);
  await prepare?.(farm);
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({
    'run.sh': runnerIn(farm.home),
    ...Object.fromEntries(FILES.map((file) => [file, 'pass'])),
  });
  const names = [...new Set(['one', 'two', 'three', ...Object.keys(workers ?? {})])];
  const worker = (name: string) => ({ type: 'local', baseDir: join(farm.folder, name), ...workers?.[name] });
  await farm.start(
    JSON.stringify({
      workers: Object.fromEntries(names.map((name) => [name, worker(name)])),
      repositories: { origin: { type: 'git', url: origin.folder, pollInterval: 0, ...repository } },
      locks,
      builders: {
        suite: { workers: names, steps: [{ type: 'checkout' }, SPLIT_STEP], ...builder },
        ...builders,
      },
    }),
  );
  await farm.until(async () =>
    (await farm.list<{ state: string }>('/workers')).every(({ state }) =>
      ['online', 'standby'].includes(state),
    ),
  );
  return {
    farm,
    origin,
    letGo: (name?: string) => farm.write(name ? `go-${name}` : 'go', ''),
    /** The files that were begun, once for each time. */
    async ran(): Promise<string[]> {
      const lines = (await readFile(join(farm.home, 'ran'), 'utf8').catch(() => ''))
        .split('\n')
        .filter(Boolean);
      return lines.map((line) => line.slice(line.indexOf(' ') + 1)).sort();
    },
    /** Waits until so many workers each have a batch's command. */
    busy: (count: number, name = 'suite', number = 1) =>
      farm.buildWhen(name, number, (build) => busyWorkers(build).length === count),
  };
}

export function busyWorkers({ parts }: BuildDetail): string[] {
  const busy = parts.filter(({ steps }) =>
    steps.some((step) => step.files && !step.result && step.logs.length > 0),
  );
  return busy.map(({ worker }) => worker).sort();
}
