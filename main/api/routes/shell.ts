import { dirname } from 'node:path';
import { byName } from '../../contract/common.ts';
import { UserError } from '../../errors/user-error.ts';
import { buildLabel } from '../../model/build-label.ts';
import { machineOf } from '../../model/machine-name.ts';
import type { ShellTarget, ShellView, StepEnvironment } from '../../model/views/shell.ts';
import { type Catalog, type Configuration, lookUp } from '../../sdk/catalog.ts';
import { isOnDemand } from '../../sdk/on-demand.ts';
import type { Build } from '../../store/builds.ts';
import type { StepRecord } from '../../store/steps.ts';
import type { Store } from '../../store/store.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { buildAt, named, refuseMissing } from './addressing.ts';

interface Deps {
  readonly store: Store;
  readonly config: { readonly file: string; readonly current: Configuration };
}

export function shellRoutes({ store, config }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /builders/:name/builds/:number/shell',
      { role: 'admin', summary: "Say how to reach a step's folder, and with which variables" },
      ({ params, query }) => {
        const build = buildAt(store, params);
        const { farm, catalog } = config.current;
        const { name, type, options, umask } =
          farm.workers.get(build.worker) ??
          refuseMissing(`${buildLabel(build)} ran on "${build.worker}", which is no longer in farm.yaml.`);
        const home = dirname(config.file);
        const entrance =
          build.instance === null
            ? lookUp(catalog.workers, type).entrance?.(options, home)
            : shellTargetOfInstance(store, catalog, build, home);
        if (!entrance)
          throw new UserError('conflict', `No shell can be opened on a worker of type "${type}".`);
        const workplace = stepEnvironmentAt(store, build, query.step);
        if (entrance.type !== 'local' && !workplace.folder.startsWith('/'))
          throw new UserError(
            'conflict',
            `No shell can be opened on Windows. Sign in to "${name}", and go to ${workplace.folder}.`,
          );
        return { worker: name, entrance, umask, ...workplace, laterUse: laterUseOf(store, build) };
      },
    ),
  ];
}

/** A step that ran no command on the worker takes after the latest one before it that did. */
function stepEnvironmentAt(
  store: Store,
  build: Build,
  name: string | undefined,
): StepEnvironment & { step: string } {
  const steps = store.steps.ofBuild(build.id);
  const byName = new Map(steps.map((step) => [step.name, step]));
  const wanted = name === undefined ? failedStep(build, steps) : named('step', byName, name);
  for (const step of steps.slice(0, wanted && wanted.position + 1).reverse()) {
    const workplace = store.stepEnvironments.find(step.id);
    if (workplace) return { ...workplace, step: step.name };
  }
  const extent = wanted ? `, up to its step "${wanted.name}". Choose a later step` : '';
  throw new UserError(
    'conflict',
    `The build ${buildLabel(build)} has run no command on its worker${extent}.`,
  );
}

/** A step may fail without failing its build, so one that ended as the build did comes first. */
function failedStep(build: Build, steps: StepRecord[]): StepRecord | undefined {
  const failed = steps.filter(({ result }) => result === 'failure' || result === 'exception');
  return build.result === null
    ? undefined
    : (failed.find(({ result }) => result === build.result) ?? failed[0]);
}

function shellTargetOfInstance(
  store: Store,
  catalog: Catalog,
  build: Build,
  home: string,
): ShellTarget | undefined {
  const machine = machineOf(build);
  // A later instance may have the same number.
  const record = store.instances
    .all()
    .find((each) => machineOf(each) === machine && each.startedAt <= build.startedAt);
  if (!record?.id || record.isStopping) {
    const remedy = 'Build it again, and open the shell within "buildWaitTimeout"';
    throw new UserError(
      'conflict',
      `${buildLabel(build)} ran on ${machine}, which has been stopped. ${remedy}.`,
    );
  }
  const type = lookUp(catalog.workers, record.type);
  return isOnDemand(type)
    ? type.provider.entrance?.(record.options, { name: record.name, id: record.id }, home)
    : undefined;
}

function laterUseOf(store: Store, { id, ...placement }: Build): ShellView['laterUse'] {
  const worker = machineOf(placement);
  const use = store.workFolders.laterUse({ worker, builddir: store.builds.definition(id).builddir }, id);
  if (!use) return null;
  const { builder, number, isRunning } = use;
  return {
    build: builder === null || number === null ? null : { builder, number },
    isRunning: isRunning === 1,
  };
}
