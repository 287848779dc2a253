import { posix } from 'node:path';
import { z } from 'zod';
import type { FoundTools, ToolsRequest, WantedTool } from '../../../agent/protocol/tasks.ts';
import { parseConstraints, VERSION_HELP } from '../../../agent/protocol/tool-versions.ts';
import { UserError } from '../../errors/user-error.ts';
import { machineOf, type Placement } from '../../model/machine-name.ts';
import { fill } from '../../model/template.ts';
import type { Step } from '../../sdk/step.ts';
import { checkTask, resultOfTask, taskCommand, TaskError } from '../commands/agent-task.ts';
import type { Setup } from '../setup/setup.ts';
import type { StepContext } from '../step/run-step.ts';
import { micromambaFile, sendMicromamba } from './send-micromamba.ts';

export type ReadyTools = Extract<FoundTools, { state: 'ready' }>;

const FOLDER = '.tools';

/** A second install is allowed, since another build may change the installed files before this one has checked them. */
const MAX_INSTALLS = 2;

const path = z.string().max(4096);
const foundTools = z.discriminatedUnion('state', [
  z.object({
    state: z.literal('ready'),
    tools: z.array(z.object({ name: path, version: z.string().max(100), program: path.optional() })).max(100),
    prefix: path.optional(),
    path: z.array(path).max(100),
    variables: z
      .record(path, z.string())
      .refine((variables) => JSON.stringify(variables).length < 256 * 1024),
  }),
  z.object({ state: z.literal('missing'), hasMicromamba: z.boolean() }),
]);

/** Puts the versions that a builder's `tools` names first on its commands' PATH. */
export const tools: Setup = {
  async run(step, context) {
    const wanted = Object.entries(context.definition.tools ?? {}).map(([name, template]) => ({
      name,
      version: fill(template, step.properties),
    }));
    const { os, found } = await provideTools(step, context, wanted);
    Object.assign(context.environment, {
      os,
      path: found.path,
      variables: found.variables,
      tools: Object.fromEntries(found.tools.map(({ name, version }) => [name, version])),
      toolsFolder: found.prefix,
    });
    return { result: 'success', text: inWords(found.tools) };
  },
};

/**
 * Finds tools on the build's worker, or installs them there. A build in a container always gets an install, since
 * it cannot reach the worker's own tools.
 */
export async function provideTools(
  step: Step,
  context: StepContext,
  wanted: readonly { name: string; version: string }[],
  wantsOwn = true,
): Promise<{ os: string; found: ReadyTools }> {
  const mayUseOwn = wantsOwn && context.definition.container === undefined;
  try {
    const { os, found } = await findOrInstall(step, context, { tools: wanted.map(parseTool), mayUseOwn });
    for (const { name, version, program } of found.tools)
      step.note(
        `${name} ${version}: ${program ? `the worker's own, ${program}` : `installed in ${found.prefix}`}`,
      );
    return { os, found };
  } catch (error) {
    if (!(error instanceof TaskError)) throw error;
    const reason = error.message.replace(/\.$/, '');
    throw new UserError(
      'invalid',
      `Worker ${context.build.worker} cannot get ${inWords(wanted)}: ${reason}.`,
    );
  }
}

/**
 * The folder of installed tools, relative to the worker's base folder. A build can write to its tools, as "npm
 * install -g" does, so untrusted builds have copies of their own.
 */
export function toolsFolderOf({ policy }: Pick<StepContext, 'policy'>): string {
  return posix.join(policy.isConfined ? policy.folder : '', FOLDER);
}

function parseTool({ name, version }: { name: string; version: string }): WantedTool {
  const constraints = parseConstraints(version);
  if (constraints) return { name, constraints };
  throw new UserError(
    'invalid',
    `tools.${name} is ${JSON.stringify(version.slice(0, 60))}: ${VERSION_HELP}.`,
  );
}

async function findOrInstall(
  step: Step,
  context: StepContext,
  wanted: Omit<ToolsRequest, 'micromamba'>,
): Promise<{ os: string; found: ReadyTools }> {
  const { definition, worker } = context;
  const facts = await step.once('worker', async () => {
    const { os, arch, agentCommand } = await worker.facts(step.signal);
    return { os, arch, agentCommand };
  });
  const folder = toolsFolderOf(context);
  const workdir = posix.relative(`/${definition.builddir}`, `/${folder}`);
  const request: ToolsRequest = { ...wanted, micromamba: micromambaFile(facts) };

  for (let installs = 0; ; installs++) {
    const search = await step.capture(taskCommand(facts, 'findTools', request, workdir));
    const found = resultOfTask<'findTools'>(search, foundTools);
    if (found.state === 'ready') return { os: facts.os, found };
    if (installs === MAX_INSTALLS) throw new TaskError('something keeps changing the installed files');

    step.setText('installing');
    if (!found.hasMicromamba) {
      step.note('The worker has no micromamba, so the master sends one.');
      const reason = await step.once('micromamba', () => sendMicromamba(context, facts, folder, step.signal));
      if (reason !== null) throw new TaskError(reason);
    }
    const inUse = await step.once('in use', () => prefixesInUse(context));
    const install = taskCommand(facts, 'installTools', { ...request, inUse }, workdir);
    // micromamba is silent while it downloads, and gives up by itself on a dead connection.
    checkTask(await step.capture({ ...install, timeout: 3600 }, { log: true }));
  }
}

function prefixesInUse({ store, build }: StepContext): string[] {
  const isHere = (other: Placement): boolean => machineOf(other) === machineOf(build);
  const builds = store.builds.runningOf('worker', build.worker).filter(isHere);
  const parts = store.splits.runningParts().filter(isHere);
  return [
    ...builds.map(({ id }) => store.builds.environment(id)),
    ...parts.map(({ id }) => store.splits.variablesOf(id).environment),
  ].flatMap(({ toolsFolder }) => toolsFolder ?? []);
}

function inWords(list: readonly { name: string; version: string }[]): string {
  return list.map(({ name, version }) => `${name} ${version}`).join(', ');
}
