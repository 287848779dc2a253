// Usage: npm run bench -- [--runs N] [--log FILE] [--alone] [--command FILE] [WORKLOAD...]
import { mkdtemp, rm } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { findProgram } from '../../resources/scripts/programs.ts';
import { cacheRestore } from './cache-restore.ts';
import { checkouts } from './checkouts/checkouts.ts';
import { writeCompilerLog } from './compiler-log.ts';
import { advantage, type Figures, mediansOf, printTable } from './figures.ts';
import { bigLog } from './growth/big-log.ts';
import { fleet } from './growth/fleet.ts';
import { history } from './growth/history.ts';
import { idle } from './growth/idle.ts';
import { longQueue } from './growth/long-queue.ts';
import { projects } from './growth/projects.ts';
import { reuse } from './growth/reuse.ts';
import { repeat } from './measure.ts';
import { Buildbot } from './peers/buildbot.ts';
import { Headrace } from './peers/headrace.ts';
import { split } from './split.ts';
import { stalls } from './stalls/stalls.ts';
import { workflows } from './workflows.ts';
import { measure, workloads } from './workloads.ts';

const LOG_MIB = 50;

const { values: flags, positionals: wanted } = parseArgs({
  options: {
    runs: { type: 'string', default: '3' },
    log: { type: 'string' },
    alone: { type: 'boolean' },
    command: { type: 'string' },
  },
  allowPositionals: true,
});
Headrace.command = flags.command;
const scratch = await mkdtemp(join(tmpdir(), 'bench-'));
const logFile = resolve(flags.log ?? join(scratch, 'compiler.log'));
const compared = workloads(logFile);
const scaled = {
  cache: cacheRestore,
  history,
  projects,
  'big-log': bigLog,
  queue: longQueue,
  fleet,
  idle,
  reuse,
  split,
  workflows,
  ...checkouts,
  ...stalls,
};

/** `stalls` stands for every `stalls:INPUT`. */
const namesOf = (workload: string) => [workload, workload.split(':')[0]];

const chosen = <Value>(all: Record<string, Value>) =>
  Object.entries(all).filter(
    ([workload]) => wanted.length === 0 || namesOf(workload).some((name) => wanted.includes(name)),
  );

async function compare(): Promise<void> {
  const hasBuildbot = !flags.alone && findProgram('buildbot') && findProgram('buildbot-worker');
  const systems = hasBuildbot ? { Headrace, Buildbot } : { Headrace };
  if (!flags.log) writeCompilerLog(logFile, LOG_MIB);
  const columns: Record<string, Figures> = {};
  for (const [name, workload] of chosen(compared)) {
    for (const [label, system] of Object.entries(systems)) {
      console.error(`${name}, on ${label}`);
      const runs = await repeat(Number(flags.runs), () =>
        measure(workload, (builders) => system.start(builders)),
      );
      columns[label] = { ...columns[label], ...mediansOf(runs) };
    }
  }
  printTable(columns, advantage);
}

try {
  const names = [...new Set(Object.keys({ ...compared, ...scaled }).flatMap(namesOf))];
  const unknown = wanted.find((name) => !names.includes(name));
  if (unknown) throw new Error(`There is no workload "${unknown}". Choose from ${names.join(', ')}.`);
  if (!/^[1-9]\d*$/.test(flags.runs)) throw new Error('--runs takes a whole number from 1.');
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}\n`);
  if (chosen(compared).length > 0) await compare();
  for (const [name, run] of chosen(scaled)) {
    console.error(name);
    await run(scratch);
  }
} finally {
  await rm(scratch, { recursive: true, force: true });
}
