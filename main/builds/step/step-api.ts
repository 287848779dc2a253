import type { CoverageContext } from '../../coverage/add-coverage.ts';
import { isSetupStep } from '../../model/setup-steps.ts';
import { callFunction } from '../../sdk/catalog.ts';
import type { Command, Step } from '../../sdk/step.ts';
import { valuesOf } from '../../store/builds/builds.ts';
import { type KeepContext, keepingFolders } from '../caches/kept-folders.ts';
import type { Children } from '../children.ts';
import type { PlacedCommand } from '../commands/prepared-command.ts';
import type { BuildVariables } from '../context.ts';
import { type FileContext, stepFiles } from '../files/step-files.ts';
import { Interruption } from '../interruption.ts';
import { repositoryFor, settleRevision, type SourceContext } from '../source/settle-revision.ts';
import { grantedCheckout, refuseInPipeline } from './grant.ts';
import { ReplayMismatch } from './journal.ts';
import { Observers } from './observers.ts';
import { type LogContext, ownLogs } from './own-logs.ts';
import { skipUnlessMayActOutside } from './skipping.ts';
import type { StepRuntime } from './step-runtime.ts';
import { createScope, withBuilderEnv } from './step-scope.ts';

export type StepApiContext = BuildVariables &
  CoverageContext &
  LogContext &
  FileContext &
  KeepContext &
  SourceContext & { readonly children: Children };

const RUNTIMES = new WeakMap<Step, StepRuntime>();

/** A step's runtime, for built-in step types. It is not a member of `Step`, because plugins get that too. */
export function runtimeOf(step: Step): StepRuntime {
  const runtime = RUNTIMES.get(step);
  if (!runtime) throw new Error(`The step ${step.name} was not made by createStep.`);
  return runtime;
}

/** What a step's own code is given. */
export function createStep(context: StepApiContext, runtime: StepRuntime, options: unknown): Step {
  const { build, definition, policy, secrets } = context;
  const { record, journal, commands, report, signal } = runtime;
  const observers = new Observers((bytes) => report.addOutput(bytes));
  const scope = createScope(context, record.name, options, () => valuesOf(context.properties));
  const begin = (command: Command): Command => {
    if (command.onMaster) skipUnlessMayActOutside(policy);
    if (command.description !== undefined) report.setText(command.description);
    // A set-up step does not get the builder's `env`, which may refer to what is not set up yet, and must not
    // affect an install that builds share.
    return isSetupStep(record) ? command : withBuilderEnv(context, scope, command);
  };

  const methods: Omit<Step, keyof typeof scope> = {
    signal,
    run: (command) => commands.run(begin(command), observers),
    capture: (command, { log = false } = {}) => commands.capture(begin(command), observers, log),
    secret: (name) => secrets.use(record.id, name, signal),
    call: (name, ...args) => callFunction(context.configuration.catalog, name, ...args),
    note: (text) => journal.atomically('note', (sequence) => journal.header(sequence, text)),
    once: (label, compute) => journal.remember(['once', label], compute),
    setProperty(name, value) {
      signal.throwIfAborted();
      context.properties[secrets.mask(name)] = secrets.maskFields({ value, source: `step ${record.name}` });
    },
    setText: (text) => report.setText(text),
    setProgress: (metric, value) => report.setProgress(metric, value),
    addTest: (test) => report.addTest(secrets.maskFields(test)),
    countTests: (counts) => report.countTests(counts),
    addDiagnostic: (diagnostic) => report.addDiagnostic(secrets.maskFields(diagnostic)),
    async addCoverage(reports, workdir = 'build') {
      const { addCoverage } = await import('../../coverage/add-coverage.ts');
      return addCoverage(context, step, reports, workdir);
    },
    addLink: (name, url) => report.addLink(secrets.mask(name), secrets.mask(url)),
    observe: (listener, settings) => observers.add(listener, settings),
    ...ownLogs(context, runtime),
    ...stepFiles(context, runtime),
    async checkout(asked) {
      const request = grantedCheckout(definition, asked);
      report.isCheckingOut = true;
      const revision = await journal.remember(['checkout', request], () => settleRevision(context, request));
      const { branch, repository: own } = context.store.builds.get(build.id);
      if (branch !== null && context.properties.branch?.value === '') step.setProperty('branch', branch);
      // Only "update" has to be overridden, since the other modes always give a fresh tree.
      const { clean, patch: patchId } = context.store.buildsets.get(build.buildset);
      const fresh = clean ? 'clobber' : policy.updateMode;
      const mode = request.mode === 'update' ? fresh : request.mode;
      // To fetch by itself, the worker would be given the repository's password.
      const fetch = policy.getsSecrets ? request.fetch : 'master';
      commands.shellCommand = withBuilderEnv(context, scope, { command: [], workdir: request.workdir });
      const [name, repository] = repositoryFor(context.repositories, request);
      const patch = name === own && patchId !== null ? context.store.patches.get(patchId) : undefined;
      // The master's credentials must not fetch whatever submodule a pipeline's commit names.
      const untrusted = !policy.getsSecrets || definition.pipeline !== undefined;
      const checkout = { ...request, mode, fetch, untrusted, patch } as const;
      await keepingFolders(context, runtime, request.workdir, () =>
        repository.checkout(outsideContainer(step), revision, checkout),
      ).catch((error: unknown) => {
        // The commands of a checkout differ between releases, and it can safely start over.
        throw error instanceof ReplayMismatch
          ? new Interruption('retry', 'Headrace was upgraded during the checkout')
          : error;
      });
      report.isCheckingOut = false;
      report.checkedOut = { repository: name, revision: revision.revision };
      return revision.revision;
    },
    async trigger(request) {
      refuseInPipeline(definition, 'trigger the schedulers of farm.yaml');
      skipUnlessMayActOutside(policy);
      const children = journal.atomically(['trigger', request], () =>
        context.children.submit(context, record.id, {
          ...request,
          properties: secrets.maskFields(request.properties),
        }),
      );
      step.setText(request.waitForFinish ? `waiting for ${request.schedulers.join(', ')}` : '');
      return Promise.all(
        children.map(async ({ scheduler, buildset }) => ({
          scheduler,
          result: request.waitForFinish ? await context.children.resultOf(buildset, signal) : null,
        })),
      );
    },
  };
  // The methods are assigned onto the scope, because spreading it would read each getter once and keep that value.
  const step: Step = Object.assign(scope, methods);
  RUNTIMES.set(step, runtime);
  return step;
}

/** A checkout runs on the worker itself, since the build's image may have no client for the repository. */
function outsideContainer(step: Step): Step {
  const onWorker = (command: Command): PlacedCommand => ({ ...command, container: null });
  return Object.assign(Object.create(step) as Step, {
    run: (command) => step.run(onWorker(command)),
    capture: (command, options) => step.capture(onWorker(command), options),
  } satisfies Partial<Step>);
}
