import type { CommandSpec } from '../../../agent/protocol/commands.ts';
import type { Properties, StepDefinition } from '../../model/farm.ts';
import { lookUp } from '../../sdk/catalog.ts';
import type { Command, CommandOutcome, Step, StepOutcome, StepType } from '../../sdk/step.ts';
import { valuesOf } from '../../store/builds/builds.ts';
import type { Batch } from '../../store/builds/splits.ts';
import { runStep, type StepContext } from '../step/run-step.ts';
import { createScope } from '../step/step-scope.ts';
import { fileFinder } from './file-of-test.ts';
import { Gatherer } from './gathering.ts';

/** A placeholder for the list of files while a command's template is filled. No real value contains a NUL. */
const FILES = '\0';

/**
 * Runs one batch of a split step as an ordinary step. Returns the time until which its commands may still be
 * running.
 */
export function runBatch(
  context: StepContext,
  step: StepDefinition,
  batch: Batch,
  stopped: AbortSignal,
): Promise<number> {
  const { farm, catalog } = context.configuration;
  const forBatch: StepType = {
    get options() {
      return lookUp(catalog.steps, step.type).options;
    },
    run: (api) => runType(context, step, batch, api),
  };
  const steps = { ...catalog.steps, [step.type]: forBatch };
  const configuration = { farm, catalog: { ...catalog, steps } };
  // The split step as a whole has met the condition, and holds the locks.
  return runStep(
    { ...context, configuration },
    batch.record,
    { ...step, doStepIf: true, locks: [] },
    stopped,
  );
}

async function runType(
  context: StepContext,
  definition: StepDefinition,
  { record, files }: Batch,
  api: Step,
): Promise<StepOutcome> {
  const type = lookUp(context.configuration.catalog.steps, definition.type);
  const withFiles = (value: string) => (): Properties => ({ ...valuesOf(context.properties), files: value });
  const scope = createScope(context, definition.name, api.options, withFiles(files.join(' ')));
  const marked = createScope(context, definition.name, api.options, withFiles(FILES));
  const gatherer = new Gatherer(context, record, api);
  const fileOf = fileFinder(files);
  const times = new Map<string, number>();
  const failedFiles = new Set<string>();

  const overrides: Partial<Step> = {
    fillCommand: (command) => withArguments(marked.fillCommand(command), files),
    run: (command: Command): Promise<CommandOutcome> => gatherer.around(command, (all) => api.run(all)),
    capture: (command, options) => gatherer.around(command, (all) => api.capture(all, options)),
    addTest(test) {
      api.addTest(test);
      const file = fileOf(test);
      if (file === undefined) return;
      if (test.durationMs !== undefined) times.set(file, (times.get(file) ?? 0) + test.durationMs);
      if (test.status === 'failed') failedFiles.add(file);
    },
  };
  // Property descriptors are copied, because spreading would read each getter once and keep that value.
  const step = {} as Step;
  for (const source of [api, scope, overrides])
    Object.defineProperties(step, Object.getOwnPropertyDescriptors(source));

  const outcome = await (type.run ? type.run(step) : type.plan && step.run(type.plan(step)));
  api.signal.throwIfAborted();
  const report = { times: [...times], failedFiles: [...failedFiles], gathered: gatherer.paths };
  context.store.replayable(() => context.store.splits.setReport(record.id, report));
  return outcome as StepOutcome;
}

/** Replaces the `FILES` placeholder in a command with one argument for each file. */
function withArguments(command: CommandSpec['command'], files: readonly string[]): CommandSpec['command'] {
  if ('argv' in command) {
    const expand = (word: string): string[] => files.map((file) => word.split(FILES).join(file));
    return { argv: command.argv.flatMap((word) => (word.includes(FILES) ? expand(word) : word)) };
  }
  const values = files.flatMap((value) => [' ', { value }]).slice(1);
  return {
    ...command,
    shell: command.shell.flatMap((part) =>
      typeof part !== 'string' && part.value === FILES ? values : part,
    ),
  };
}
