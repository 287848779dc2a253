import { once } from 'node:events';
import type { Command } from 'commander';
import { buildParams, type Client } from '../../../client/client.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import { buildLabel } from '../../../model/build-label.ts';
import type { StepView } from '../../../model/views/builds/build.ts';
import type { BuildReference } from '../../../model/views/fields.ts';
import { isWholeNumber, wholeNumber } from '../../arguments.ts';
import { BUILDER_HELP, chooseBuilds } from '../../choose-build.ts';
import { connect, readingCommand } from '../../connect.ts';
import { withSourceFilter } from '../../source-filter.ts';
import { badge, plain } from '../../terminal/output.ts';

interface Options {
  log: string;
  follow?: boolean;
  tail?: number;
  json?: boolean;
}

export function addLog(program: Command): void {
  const command = readingCommand(program, 'log', "print a build's exact output; step names go to stderr")
    .argument('[builder]', BUILDER_HELP)
    .argument('[number]', 'the newest build by default')
    .argument('[step]', 'every step by default')
    .option('--log <name>', 'the name of the log to print from each step', 'stdio')
    .option('--tail <lines>', 'print only this many lines from the end of each log', wholeNumber)
    .option('-f, --follow', 'keep printing until the build ends');

  withSourceFilter(command).action(
    async (
      name: string | undefined,
      second: string | undefined,
      third: string | undefined,
      options: Options,
    ) => {
      const { number, only } = numberAndStep(second, third);
      const client = await connect(command);
      const builds = await chooseBuilds(command, client, name, number);
      const stepsOf = new Map<BuildReference, string[]>();
      for (const build of builds)
        stepsOf.set(
          build,
          (await client.briefBuild(build)).steps.map((step) => step.name),
        );
      const known = new Set([...stepsOf.values()].flat());
      if (only !== undefined && !known.has(only))
        throw new UserError('missing', `In that build, ${noSuch('step', only, known)}`);

      for (const [build, steps] of stepsOf) {
        const chosen = steps.filter((step) => step === (only ?? step));
        const isNamed = build.builder === name;
        const titles = { hasTitle: only === undefined || !isNamed, hasBuilder: !isNamed };
        for (const step of chosen) await printStep(client, build, step, options, titles);
        await checkLogName(client, build, chosen, options.log);
      }
    },
  );
}

/** A step may be named with no number before it. */
function numberAndStep(second?: string, third?: string): { number?: number; only?: string } {
  if (second === undefined) return {};
  if (isWholeNumber(second)) return { number: wholeNumber(second), only: third };
  if (third === undefined) return { only: second };
  throw new UserError(
    'invalid',
    `"${second}" is not a build's number. Give the number first, then the step.`,
  );
}

/** Throws if the chosen steps have logs, but none of this name. It is no error if they have logged nothing. */
async function checkLogName(
  client: Client,
  build: BuildReference,
  chosen: string[],
  log: string,
): Promise<void> {
  const { steps } = await client.briefBuild(build);
  const logs = steps.filter(({ name }) => chosen.includes(name)).flatMap((step) => step.logs);
  const names = new Set(logs.map(({ name }) => name));
  if (names.size > 0 && !names.has(log))
    throw new UserError('missing', `In that build, ${noSuch('log', log, names)}`);
}

async function printStep(
  client: Client,
  build: BuildReference,
  name: string,
  options: Options,
  { hasTitle, hasBuilder }: { hasTitle: boolean; hasBuilder: boolean },
): Promise<void> {
  const { log, follow, tail, json } = options;
  const hasLog = (step: StepView): boolean => step.logs.some((each) => each.name === log);
  if (!hasLog(await stepWhen(client, build, name, (step) => !follow || hasLog(step) || step.result !== null)))
    return;

  const output = client.bytes('/builders/:name/builds/:number/steps/:step/logs/:log/text', {
    params: { ...buildParams(build), step: name, log },
    query: { follow: follow ? 'true' : 'false', tail },
  });
  if (json) {
    console.log(
      JSON.stringify({
        ...(hasBuilder && build),
        step: name,
        text: Buffer.concat(await Array.fromAsync(output)).toString(),
      }),
    );
    return;
  }
  if (hasTitle) console.error(`── ${hasBuilder ? `${buildLabel(build)}  ` : ''}${plain(name)}`);
  for await (const chunk of output) if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  const { result, text } = await stepWhen(client, build, name, () => true);
  if (hasTitle) console.error(`── ${badge(result)}  ${plain(text)}`.trimEnd());
}

async function stepWhen(
  client: Client,
  build: BuildReference,
  name: string,
  isReady: (step: StepView) => boolean,
): Promise<StepView> {
  for await (const { type } of client.events()) {
    if (type !== 'reset' && type !== 'step') continue;
    const step = (await client.briefBuild(build)).steps.find((each) => each.name === name);
    if (step && isReady(step)) return step;
  }
  throw new UserError('failed', 'The master has shut down.');
}
