import assert from 'node:assert/strict';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { findProgram } from '../../resources/scripts/programs.ts';
import { Act } from '../support/act.ts';
import { TestRepository } from '../support/git-repository.ts';
import { writeCompilerLog } from './compiler-log.ts';
import { advantage, type Figures, printTable } from './figures.ts';
import { median, repeat, timed } from './measure.ts';
import { Headrace } from './peers/headrace.ts';

const FURTHER_STEPS = 100;
const LOG_MIB = 50;

/** A workflow of one job, and what its steps must print. */
interface Job {
  readonly name: string;
  readonly scripts: readonly string[];
  readonly output: string;
  readonly warmUps: number;
  readonly runs: number;
}

/** Runs a job, checks its steps and its output, and gives its time in milliseconds. */
type Runner = (job: Job) => Promise<number>;

/** The same workflows on a worker behind sshd, and by turns on act, which runs them on this machine itself. */
export async function workflows(scratch: string): Promise<void> {
  const logFile = join(scratch, 'workflow.log');
  writeCompilerLog(logFile, LOG_MIB);
  const echoing = (steps: number) => {
    const words = Array.from({ length: steps }, (_, at) => `step${at}`);
    return { scripts: words.map((word) => `echo ${word}`), output: `${words.join('\n')}\n` };
  };
  const jobs: Job[] = [
    { name: 'one', ...echoing(1), warmUps: 5, runs: 15 },
    { name: 'many', ...echoing(1 + FURTHER_STEPS), warmUps: 1, runs: 3 },
    {
      name: 'log',
      scripts: [`cat ${logFile}`],
      output: await readFile(logFile, 'utf8'),
      warmUps: 0,
      runs: 3,
    },
  ];
  const origin = await TestRepository.create(join(scratch, 'workflows'));
  await origin.commit(
    Object.fromEntries(jobs.map((job) => [`.github/workflows/${job.name}.yml`, textOf(job)])),
  );

  const act = findProgram('micromamba') && (await Act.install(scratch));
  const pipeline = { files: '.github/workflows/*.yml' };
  const repositories = { app: { type: 'git', url: origin.folder, pollInterval: 0, pipeline } };
  const peer = await Headrace.start({ unused: { worker: 'w0', commands: [['true']] } }, { repositories });
  try {
    const runners: Record<string, Runner> = {
      Headrace: (job) => runOnHeadrace(peer, job),
      ...(act && { act: (job) => runOnAct(act, origin.folder, join(scratch, 'act.log'), job) }),
    };
    const times = Object.fromEntries(
      Object.keys(runners).map((label) => [label, jobs.map((): number[] => [])]),
    );
    for (const [at, job] of jobs.entries()) {
      await repeat(job.warmUps + job.runs, async (turn) => {
        for (const [label, run] of Object.entries(runners)) {
          const ms = await run(job);
          if (turn >= job.warmUps) times[label][at].push(ms);
        }
      });
    }
    const columns = Object.entries(times).map(([label, each]) => [label, figuresOf(each.map(median))]);
    printTable(Object.fromEntries(columns), advantage);
  } finally {
    await peer.dispose();
  }
}

function figuresOf([one, many, log]: number[]): Figures {
  return {
    'A job of one step (ms)': one,
    'Each further step (ms)': (many - one) / FURTHER_STEPS,
    [`A job that logs ${LOG_MIB} MiB (ms)`]: log,
  };
}

function textOf({ scripts }: Job): string {
  const steps = scripts.map((run, at) => ({ name: `s${at}`, run }));
  return JSON.stringify({ on: 'push', jobs: { job: { 'runs-on': 'ubuntu-latest', steps } } }, null, 1);
}

async function runOnHeadrace(peer: Headrace, { name, scripts, output }: Job): Promise<number> {
  const began = performance.now();
  const request = await peer.force(encodeURIComponent(`app/${name}`));
  const ms = (await peer.passed(request)) - began;
  const [build] = (await peer.api.json(`/buildsets/${request}`)).builds;
  const { steps } = await peer.farm.show(build);
  assert.deepEqual(
    steps.map(({ result }) => result),
    Array(scripts.length + 2).fill('success'),
  );
  const printed = await repeat(scripts.length, (at) => peer.farm.text(build, `s${at}`));
  assert(printed.join('') === output, `Headrace stored the wrong output for "${name}".`);
  return ms;
}

async function runOnAct(
  act: Act,
  repository: string,
  logFile: string,
  { name, output }: Job,
): Promise<number> {
  const ms = await timed(async () => {
    assert((await act.push(repository, `${name}.yml`, { logFile })).passed, `act failed "${name}".`);
  });
  // act ends a step's output with an empty line of its own.
  const lines = (await readFile(logFile, 'utf8')).matchAll(/^\[[^\]]*\] +\| (.+)/gm);
  await rm(logFile);
  const printed = Array.from(lines, ([, line]) => `${line}\n`).join('');
  assert(printed === output, `act printed the wrong output for "${name}".`);
  return ms;
}
