import { join } from 'node:path';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import type { BuilderView } from '../model/views/builds/builder.ts';
import type { StatusView } from '../model/views/results/status.ts';

interface Setup {
  /** The first commit's `.headrace.yaml`. */
  readonly file: string;
  /** The options of the repository `widget`, beside its address. */
  readonly repository?: string;
  /** Further sections of `farm.yaml`, each on one line. */
  readonly sections?: readonly string[];
  /** Variables for the master, which its worker inherits. */
  readonly env?: Record<string, string | undefined>;
  readonly plugin?: Parameters<typeof BuildHarness.forTest>[0];
}

export function farmYaml({ repository = 'pipeline: true', sections = [] }: Omit<Setup, 'file'>): string {
  return [
    'workers: { here: { type: local, allowUntrusted: true } }',
    'secrets: { npm: { env: NPM_TOKEN }, sentry: { env: SENTRY_TOKEN } }',
    `repositories: { widget: { type: git, url: ../widget, defaultBranch: main, pollInterval: 0, ${repository} } }`,
    ...sections,
  ].join('\n');
}

/** A running farm with a real repository, `widget`, whose first commit it has seen and not built. */
export async function pipelineFarm(setup: Setup) {
  const farm = await BuildHarness.forTest(setup.plugin);
  Object.assign(farm.env, { NPM_TOKEN: 'npm-value-1234', SENTRY_TOKEN: 'sentry-value-1234' }, setup.env);
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  const first = await origin.commit({ '.headrace.yaml': setup.file });
  await farm.start(farmYaml(setup));

  const poll = () => farm.client.post('/repositories/widget/poll');
  const status = (query: Record<string, string>) =>
    farm.client.get<StatusView>(`/repositories/widget/status?${new URLSearchParams(query).toString()}`);
  const builders = async () => (await farm.list<BuilderView>('/builders')).map(({ name }) => name);
  await poll();
  return {
    ...{ farm, origin, first, poll, status },
    /** Commits to the branch that is checked out, and has the master poll. */
    async push(...commit: Parameters<TestRepository['commit']>) {
      const revision = await origin.commit(...commit);
      await poll();
      return revision;
    },
    /** The status of a commit or a branch, once it is not pending. */
    settled: (query: Record<string, string>) =>
      farm.until(async () => {
        const found = await status(query);
        return found.state !== 'pending' && found;
      }),
    /** Waits until just these builders are listed. */
    listed: (...names: string[]) => farm.until(async () => (await builders()).join() === names.join()),
  };
}

/** Such as `widget/lint: success`. */
export function resultsOf({ builds }: StatusView): string[] {
  return builds.map(({ builder, result }) => `${builder}: ${result}`);
}
