import type { Command } from 'commander';
import { type Client, Unreachable } from '../../client/client.ts';
import { buildLabel } from '../../model/build-label.ts';
import type { LeftOut } from '../../model/buildset.ts';
import { machineOf } from '../../model/machine-name.ts';
import { isPass } from '../../model/result.ts';
import type {
  BuildDetail,
  BuildsetView,
  PartView,
  PlannedBuild,
  StepView,
} from '../../model/views/builds/build.ts';
import type { Page } from '../../model/views/fields.ts';
import type { RequestView } from '../../model/views/starting/queue.ts';
import { plural } from '../../text/plural.ts';
import { withReconnect } from '../reconnect.ts';
import { coveragesText, fetchCoverages } from './coverage.ts';
import { explanationText, fetchExplanations } from './explanation.ts';
import { outliveReader } from './failing-stdout.ts';
import { badge, elapsed, plain, print } from './output.ts';

/** Says that a set was submitted. With `--wait` it follows the set, and sets the exit status by its result. */
export async function reportSubmission(
  command: Command,
  client: Client | undefined,
  buildset: number,
): Promise<void> {
  const { wait, json, quiet } = command.opts<{ wait?: boolean; json?: boolean; quiet?: boolean }>();
  if (!wait) {
    const set = quiet ? undefined : await client?.get('/buildsets/:id', { params: { id: buildset } });
    for (const each of set?.leftOut ?? []) console.error(leftOutText(each));
    print(command, { buildset }, () => `Queued as build set ${buildset}.`);
    return;
  }
  outliveReader();
  const progress = new Progress(buildset, quiet ? () => undefined : json ? console.error : console.log);
  const say = (line: string): void => progress.say(line);
  await withReconnect(command, client, say, async (master) => {
    const finished = await progress.follow(master);
    const explanations = await fetchExplanations(master, finished.builds);
    const coverage = await fetchCoverages(master, finished);
    const details = [...explanations.map(explanationText), coveragesText(coverage)].filter(Boolean);
    const verdict = `Build set ${buildset}: ${badge(finished.result)}`;
    print(command, { ...finished, explanations, coverage }, () =>
      [...(quiet ? [] : details.map((each) => `\n${each}\n`)), verdict].join('\n'),
    );
    process.exitCode = finished.result && isPass(finished.result) ? 0 : 1;
  });
}

export function leftOutText({ builder, reason }: LeftOut): string {
  return plain(`${builder} is left out: ${reason}`);
}

class Progress {
  private readonly said = new Set<string>();

  constructor(
    private readonly buildset: number,
    private readonly write: (line: string) => void,
  ) {}

  /** Prints a line unless it was printed before, so that each event can simply print the whole state. */
  say(line: string): void {
    if (!this.said.has(line)) this.write(line);
    this.said.add(line);
  }

  async follow(client: Client): Promise<BuildsetView> {
    let builders: string[] = [];
    for await (const event of client.events()) {
      if (event.type === 'log' || (event.type === 'step' && !builders.includes(event.build.builder)))
        continue;
      const set = await client.get('/buildsets/:id', { params: { id: this.buildset } });
      for (const each of set.leftOut) this.say(leftOutText(each));
      builders = set.builds.map(({ builder }) => builder);
      if (set.plan.some(({ state }) => state === 'queued'))
        this.sayWaits(await client.get('/queue', { query: { limit: 1000 } }));
      for (const build of set.builds) this.sayBuild(await client.briefBuild(build));
      for (const planned of set.plan) this.sayUnbuilt(planned);
      if (set.result !== null) return set;
    }
    throw new Unreachable('The master has shut down.');
  }

  private sayWaits(queue: Page<RequestView>): void {
    for (const { builder, buildset, waitsFor } of queue.items) {
      if (buildset === this.buildset && waitsFor.length > 0)
        this.say(`${builder} is queued: ${waitsFor.join('; ')}`);
    }
  }

  private sayUnbuilt({ builder, state, result, text, build, reusedFrom }: PlannedBuild): void {
    if (reusedFrom) this.say(`${builder} ${badge(result)}  reused from ${buildLabel(reusedFrom)}`);
    else if (state === 'blocked') this.say(`${builder} is ${plain(text)}`);
    else if (state === 'finished' && !build)
      this.say(`${builder} ${badge(result)}  ${plain(text)}`.trimEnd());
  }

  private sayBuild(build: BuildDetail): void {
    const label = buildLabel(build);
    this.say(`${label} started on ${(build.parts[0] ?? build).worker}`);
    for (const step of build.steps.filter(({ state }) => state !== 'pending')) {
      const isSplit = step.name === build.splitStep;
      if (isSplit && step.startedAt) this.say(`${label}  ${describe({ ...step, state: 'running' })}`);
      for (const line of isSplit ? build.parts.flatMap(describePart) : []) this.say(`${label}    ${line}`);
      this.say(`${label}  ${describe(step)}`);
    }
    if (build.stopping) this.say(`${label} ${badge('stopping')}`);
    if (build.result)
      this.say(`${label} ${badge(build.result)} in ${elapsed(build)}  ${plain(build.text)}`.trimEnd());
  }
}

function describePart(part: PartView): string[] {
  const worker = machineOf(part);
  const batches = part.steps.flatMap((step) =>
    step.files !== null && step.result
      ? `${describe(step)}  (${plural(step.files, 'file')} on ${worker})`
      : [],
  );
  const joining = part.number > 1 ? [`${worker} joins`] : [];
  return [...joining, ...batches, ...(part.text ? [`${worker} leaves: ${plain(part.text)}`] : [])];
}

function describe(step: StepView): string {
  if (step.state === 'waiting') return `${step.name} is ${plain(step.text)}`;
  if (step.state === 'running') return `${badge(null)} ${step.name}`;
  return [`${badge(step.result)} ${step.name}`, elapsed(step), plain(step.text)].filter(Boolean).join('  ');
}
