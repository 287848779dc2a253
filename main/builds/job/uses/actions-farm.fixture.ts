import { join } from 'node:path';
import type { FarmDriver } from '../../../../e2e/support/farm-driver.ts';
import { TestRepository } from '../../../../e2e/support/git-repository.ts';
import type { BuildReference } from '../../../model/views/fields.ts';

type Files = Record<string, string | object>;

/** JSON is YAML too. */
function asTexts(files: Files): Record<string, string> {
  return Object.fromEntries(
    Object.entries(files).map(([name, content]) => [
      name,
      typeof content === 'string' ? content : JSON.stringify(content),
    ]),
  );
}

/** Starts a farm with the repository `widget`, whose actions come from the folder `hub` beside it. */
export async function actionsFarm<Farm extends FarmDriver & { start(config: string): Promise<unknown> }>(
  farm: Farm,
  setup: { workers?: object; pipeline?: object } = {},
) {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ 'README.md': 'widget\n' });
  const pipeline = {
    files: ['.github/workflows/*.yml'],
    actionsUrl: '../hub',
    allow: ['**'],
    ...setup.pipeline,
  };
  await farm.start(
    JSON.stringify({
      workers: setup.workers ?? {
        here: { type: 'local', allowUntrusted: true, baseDir: join(farm.folder, 'work') },
      },
      repositories: {
        widget: {
          type: 'git',
          url: '../widget',
          defaultBranch: 'main',
          pollInterval: 0,
          pullRequests: true,
          pipeline,
        },
      },
    }),
  );

  /** Commits a workflow with these jobs. A list stands for a job with those steps. */
  function commit(jobs: Record<string, object>, files: Files = {}): Promise<string> {
    const written = Object.entries(jobs).map(([id, job]) => [
      id,
      { 'runs-on': 'ubuntu-latest', ...(Array.isArray(job) ? { steps: job } : job) },
    ]);
    const workflow = { on: ['push', 'pull_request'], jobs: Object.fromEntries(written) };
    return origin.commit(asTexts({ '.github/workflows/ci.yml': workflow, ...files }));
  }

  /** A build's result, all that its steps logged, and the lines that begin with "> ", without that. */
  async function read(reference: BuildReference) {
    const build = await farm.show(reference);
    const logs = await Promise.all(build.steps.map(({ name }) => farm.rows(build, name).catch(() => [])));
    const rows = logs.flat();
    const said = rows.filter((row) => row.startsWith('> ')).map((row) => row.slice(2).trimEnd());
    return {
      build,
      result: build.result,
      said,
      log: [...rows, ...build.steps.map(({ text }) => text)].join('\n'),
    };
  }

  /** Waits for a build set, and reads its builds by the ids of their jobs. */
  async function finished(buildset: number) {
    const builds = await Promise.all((await farm.finished(buildset)).builds.map(read));
    return Object.fromEntries(builds.map((each) => [each.build.builder.split('/').at(-1), each]));
  }

  return {
    ...{ farm, origin, commit, finished },
    /** Makes the repository `acme/NAME`, with the tag `v1`. */
    async publish(name: string, files: Files) {
      const repository = await TestRepository.create(join(farm.folder, 'hub', 'acme', name));
      await repository.commit(asTexts(files));
      await repository.git('tag', 'v1');
      return repository;
    },
    async run(jobs: Record<string, object>, files?: Files) {
      await commit(jobs, files);
      return finished(await farm.force('widget'));
    },
  };
}

/** A step that prints a line for `said`. */
export function say(text: string, more: object = {}): object {
  return { run: `echo "> ${text}"`, shell: 'sh', ...more };
}

export const CHECKOUT = { uses: 'actions/checkout@v4' };

export function composite(steps: object[], more: object = {}): object {
  return { runs: { using: 'composite', steps }, ...more };
}
