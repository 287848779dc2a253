import { dirname } from 'node:path';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { buildLabel } from '../../model/build-label.ts';
import { machineOf } from '../../model/machine-name.ts';
import { isSetupStep } from '../../model/setup-steps.ts';
import type { ShellTarget, ShellView, StepEnvironment } from '../../model/views/builds/shell.ts';
import { type Catalog, type Configuration, lookUp } from '../../sdk/catalog.ts';
import { isOnDemand } from '../../sdk/on-demand.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { Store } from '../../store/store.ts';

type ShellStore = Pick<Store, 'builds' | 'instances' | 'stepEnvironments' | 'steps' | 'workFolders'>;

export interface ShellDeps {
  readonly store: ShellStore;
  readonly config: { readonly file: string; readonly current: Configuration };
}

/** Says how to open a shell in the folder of a step. By default that is the step that failed, or else the last. */
export function presentShell(
  { store, config }: ShellDeps,
  build: Build,
  step: string | undefined,
): ShellView {
  const { farm, catalog } = config.current;
  const worker = farm.workers.get(build.worker);
  if (!worker)
    throw new UserError(
      'missing',
      `${buildLabel(build)} ran on "${build.worker}", which is no longer in farm.yaml.`,
    );
  const { name, type, options, umask } = worker;
  const home = dirname(config.file);
  const target =
    build.instance === null
      ? lookUp(catalog.workers, type).entrance?.(options, home)
      : shellTargetOfInstance(store, catalog, build, home);
  if (!target) throw new UserError('conflict', `No shell can be opened on a worker of type "${type}".`);
  const environment = stepEnvironmentAt(store, build, step);
  if (target.type !== 'local' && !environment.folder.startsWith('/'))
    throw new UserError(
      'conflict',
      `No shell can be opened on Windows. Sign in to "${name}", and go to ${environment.folder}.`,
    );
  return { worker: name, entrance: target, umask, ...environment, laterUse: laterUseOf(store, build) };
}

/** A step that ran no command on the worker has the environment of the latest earlier step that did. */
function stepEnvironmentAt(
  store: ShellStore,
  build: Build,
  name: string | undefined,
): StepEnvironment & Pick<ShellView, 'step' | 'container'> {
  const steps = store.steps.ofBuild(build.id);
  const wanted = name === undefined ? failedStep(build, steps) : steps.find((step) => step.name === name);
  if (name !== undefined && !wanted)
    throw new UserError(
      'missing',
      noSuch(
        'step',
        name,
        steps.map((step) => step.name),
      ),
    );
  for (const step of steps.slice(0, wanted && wanted.position + 1).reverse()) {
    const environment = store.stepEnvironments.find(step.id);
    if (!environment) continue;
    const container = isSetupStep(step) ? undefined : store.builds.environment(build.id).container;
    return { ...environment, step: step.name, container };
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
  store: ShellStore,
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

function laterUseOf(store: ShellStore, { id, ...placement }: Build): ShellView['laterUse'] {
  const worker = machineOf(placement);
  const use = store.workFolders.laterUse({ worker, builddir: store.builds.definition(id).builddir }, id);
  if (!use) return null;
  const { builder, number, isRunning } = use;
  return {
    build: builder === null || number === null ? null : { builder, number },
    isRunning: isRunning === 1,
  };
}
