import { sliced } from '../../concurrency/sliced.ts';
import type { BuilderDefinition } from '../../model/farm.ts';
import { type Configuration, lookUp } from '../../sdk/catalog.ts';
import type { OptionError } from '../../sdk/check.ts';
import type { Issue } from '../reading/reader.ts';
import type { Path } from '../yaml/yaml-source.ts';

export function pathOf(builder: BuilderDefinition): Path {
  return ['builders', builder.group ?? builder.name];
}

/** Runs the checks that each repository, step, scheduler and reporter makes against the whole farm. */
export async function* checkEntries({ farm, catalog }: Configuration): AsyncGenerator<Issue> {
  const issuesAt = (path: Path, error: OptionError | undefined): Issue[] =>
    error ? [{ path: [...path, error.option], message: error.message }] : [];

  for (const { name, type, pullRequests, pipeline } of farm.repositories.values()) {
    if (pipeline && type !== 'git')
      yield {
        path: ['repositories', name, 'pipeline'],
        message: `a pipeline needs git, and ${name} is ${type}. Remove this, and define its builders here`,
      };
    if (pullRequests && type !== 'git')
      yield {
        path: ['repositories', name, 'pullRequests'],
        message: 'only git has pull requests. Remove this',
      };
  }
  for await (const { name, type, options } of sliced(farm.schedulers.values())) {
    yield* issuesAt(['schedulers', name], lookUp(catalog.schedulers, type).check?.(options, farm, name));
  }
  for await (const { name, type, options } of sliced(farm.reporters.values())) {
    yield* issuesAt(['reporters', name], lookUp(catalog.reporters, type).check?.(options, farm, name));
  }
  // The builders of a matrix share their steps.
  const bySteps = new Map([...farm.builders.values()].map((builder) => [builder.steps, builder]));
  for (const [steps, builder] of bySteps) {
    for await (const [index, step] of sliced(steps.entries())) {
      const type = lookUp(catalog.steps, step.type);
      const error = type.check?.(type.options.parse(step.options), farm, step.name);
      yield* issuesAt([...pathOf(builder), 'steps', index], error);
    }
  }
}

export function* checkMissingMail({ farm }: Configuration): Generator<Issue> {
  if ([...farm.reporters.values()].some(({ type }) => type === 'mail')) return;
  for (const { name, notifyOnMissing } of farm.workers.values()) {
    if (notifyOnMissing.length === 0) continue;
    yield {
      path: ['workers', name, 'notifyOnMissing'],
      message:
        'there is no mail reporter to send this. Add one, with "builders: []" if it is to send nothing else',
    };
  }
}

/** Two builders in one folder would delete each other's files. */
export async function* checkFolders({ farm }: Configuration): AsyncGenerator<Issue> {
  // File names ignore case on Windows and macOS.
  const byFolder = Map.groupBy(farm.builders.values(), ({ builddir }) => builddir.toLowerCase());
  for (const builders of [...byFolder.values()].filter(({ length }) => length > 1)) {
    const owners = new Map<string, string>();
    for await (const builder of sliced(builders)) {
      for (const worker of builder.workers) {
        const owner = owners.get(worker);
        owners.set(worker, owner ?? builder.name);
        if (owner === undefined) continue;
        yield {
          path: [...pathOf(builder), 'builddir'],
          message: `"${builder.name}" and "${owner}" share the folder "${builder.builddir}" on ${worker}. Give each its own builddir`,
        };
      }
    }
  }
}
