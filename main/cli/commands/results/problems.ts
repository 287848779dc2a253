import type { Command } from 'commander';
import { buildParams, type Client, Unreachable } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { buildState } from '../../../model/build-state.ts';
import { type Resolution, subjectInWords } from '../../../model/problem.ts';
import type { BuildReference } from '../../../model/views/fields.ts';
import type { ProblemView } from '../../../model/views/results/problem.ts';
import { plural } from '../../../text/plural.ts';
import { wholeNumber } from '../../arguments.ts';
import { printForBuilds, withBuilds } from '../../choose-build.ts';
import { connect, readingCommand } from '../../connect.ts';
import { sourceFilterOf, withSourceFilter } from '../../source-filter.ts';
import { commitInWords, explanationText } from '../../terminal/explanation.ts';
import { badge, type BuilderAnswer, plain, print, table } from '../../terminal/output.ts';

/** `problems`, `explain` and `bisect`. */
export function addProblems(program: Command): void {
  const problems = withSourceFilter(readingCommand(program, 'problems', 'list what is failing, and why'))
    .option('--resolved', 'list the resolved problems instead')
    .option('--limit <count>', 'how many problems to list', wholeNumber, 50);
  problems.action(async ({ resolved, limit }: { resolved?: boolean; limit: number }) => {
    const state = resolved ? 'resolved' : 'open';
    const client = await connect(problems);
    const page = await client.get('/problems', {
      query: { state, limit, ...(await sourceFilterOf(problems)) },
    });
    const headings = ['id', 'what', 'builder', 'branch', 'since', 'cause', ...(resolved ? ['resolved'] : [])];
    const causes = [...Map.groupBy(page.items, ({ cause }) => cause).values()];
    const rows = causes.flatMap((sharing) => sharing.map(rowOf));
    print(problems, page, () => table(headings, rows, `There are no ${state} problems.`));
  });

  const explain = withBuilds(readingCommand(program, 'explain', 'say why a build failed'));
  explain.action((name: string | undefined, number: number | undefined) =>
    printForBuilds(explain, name, number, explanationOf),
  );

  const bisect = readingCommand(program, 'bisect', 'search for the commit that caused a problem')
    .argument('<problem>', 'its id, from "headrace problems"', wholeNumber)
    .option('--wait', 'wait for the verdict, and exit with 1 unless it names a culprit')
    .option('--stop', 'stop the search');
  bisect.action(async (id: number, { wait, stop }: { wait?: boolean; stop?: boolean }) => {
    const client = await connect(bisect);
    let problem = await client.get('/problems/:id', { params: { id } });
    const isJoining = wait && problem.bisection?.state === 'running';
    if (stop ?? !isJoining)
      problem = await client.post(`/problems/:id/${stop ? 'stop' : 'bisect'}`, {}, { params: { id } });
    if (wait) problem = await verdictOf(client, id);
    print(bisect, problem, () => `${causeOf(problem)}\n${plain(problem.bisection?.note ?? '')}`);
    if (wait && !problem.culprit) process.exitCode = 1;
  });
}

async function explanationOf(client: Client, build: BuildReference): Promise<BuilderAnswer> {
  const data = await client.get('/builders/:name/builds/:number/explanation', { params: buildParams(build) });
  const nothing = `Nothing has failed in ${buildLabel(build)}: ${badge(buildState(data))}`;
  return {
    builder: build.builder,
    data,
    text: () => (data.failureCount > 0 ? explanationText(data) : nothing),
  };
}

async function verdictOf(client: Client, id: number): Promise<ProblemView> {
  for await (const { type } of client.events()) {
    if (type === 'log' || type === 'step') continue;
    const problem = await client.get('/problems/:id', { params: { id } });
    if (problem.bisection?.state !== 'running') return problem;
  }
  throw new Unreachable('The master has shut down. The search goes on when it is back.');
}

const RESOLUTIONS: Record<Resolution, string> = {
  passed: 'it passed',
  flaked: 'it was a flake',
  dismissed: 'dismissed',
  testRemoved: 'the test is gone',
  stepRemoved: 'the step is gone',
  builderRemoved: 'the builder is gone',
  branchDeleted: 'the branch is gone',
};

/** When problems share a cause, only the first row names the cause. */
function rowOf(problem: ProblemView, index: number, [first = problem]: ProblemView[]): string[] {
  const { id, builder, branch, firstBuild, mute, resolution } = problem;
  const what = subjectInWords(problem) + (mute ? ' (muted)' : '');
  const cause = index === 0 ? causeOf(problem) : `same as ${first.id}`;
  const resolved = resolution ? [RESOLUTIONS[resolution]] : [];
  return [String(id), what, builder, branch ?? '', `#${firstBuild}`, cause, ...resolved].map(plain);
}

function causeOf({ culprit, flaky, suspectCount, bisection }: ProblemView): string {
  if (culprit) return commitInWords(culprit);
  const suspects = suspectCount > 0 ? plural(suspectCount, 'suspect') : 'no suspects';
  if (bisection?.state === 'running') return `bisecting ${suspects}`;
  return flaky ? 'flaky' : suspects;
}
