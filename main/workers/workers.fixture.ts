import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pino } from 'pino';
import { expect, onTestFinished } from 'vitest';
import type { CommandSpec } from '../../agent/protocol/commands.ts';
import { unpackBlock, type Chunk } from '../../agent/protocol/output-block.ts';
import { endProcessesUnder, processesUnder } from '../../e2e/support/processes.ts';
import type { WorkerDefinition } from '../model/farm.ts';
import type { WorkerType } from '../sdk/transport.ts';
import type { Worker, WorkerCondition, WorkerStatus } from '../sdk/worker.ts';
import { commandWorker } from './command-worker.ts';
import { localWorker } from './local-worker.ts';
import type { Timing } from './timing.ts';
import { WorkerPool } from './worker-pool.ts';

export const AGENT_FILE = resolve('dist/agent.cjs');
export const NEVER = new AbortController().signal;

/** A folder that goes when the test ends, with every process that works in it. */
export function scratchFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'headrace-workers-')));
  onTestFinished(async () => {
    await endProcessesUnder(folder);
    rmSync(folder, { recursive: true, force: true });
  });
  return folder;
}

export function definition(overrides: Partial<WorkerDefinition> = {}): WorkerDefinition {
  return {
    name: 'w',
    type: 'local',
    options: {},
    baseDir: null,
    maxBuilds: null,
    properties: {},
    ...overrides,
  };
}

/** A worker behind `sh`, with `home` as its own home. */
export function shellDefinition(home: string, env: Record<string, string> = {}): WorkerDefinition {
  const variables = Object.entries({ HOME: home, SHELL: '/bin/sh', ...env }).map((pair) => pair.join('='));
  return definition({ type: 'command', options: { command: ['env', ...variables, '/bin/sh'] } });
}

interface Setup {
  home?: string;
  worker?: WorkerDefinition;
  types?: Record<string, WorkerType>;
  timing?: Partial<Timing>;
  agentFile?: string;
  /** Without it, no Node is downloaded. */
  nodeMirror?: string;
  live?: Set<string>;
  onChange?: (status: WorkerStatus | undefined, condition: WorkerCondition) => void;
}

/** A pool with one worker, `w`, standing in for a master. */
export class TestMaster {
  readonly home: string;
  readonly pool: WorkerPool;
  readonly live: Set<string>;
  readonly history: (WorkerStatus | undefined)[] = [];
  #worker: Worker | undefined;

  constructor(setup: Setup = {}) {
    this.home = setup.home ?? scratchFolder();
    this.live = setup.live ?? new Set();
    this.pool = new WorkerPool({
      farmId: 'farm',
      home: this.home,
      agentFile: setup.agentFile ?? AGENT_FILE,
      types: () => ({ local: localWorker, command: commandWorker, ...setup.types }),
      nodeMirror: () => setup.nodeMirror ?? 'off',
      liveCommands: () => [...this.live],
      onChange: (name) => {
        this.history.push(this.pool.status(name));
        setup.onChange?.(this.pool.status(name), this.pool.condition(name));
      },
      log: pino({ enabled: false }),
      timing: { firstRetryMs: 10, ...setup.timing },
    });
    onTestFinished(() => this.pool.close());
    this.configure(setup.worker ?? definition());
  }

  /** Leased for the rest of the test. */
  get worker(): Worker {
    return (this.#worker ??= this.pool.lease('w').worker);
  }

  configure(...definitions: WorkerDefinition[]): void {
    this.pool.configure(new Map(definitions.map((each) => [each.name, each])));
  }

  async reaches<State extends WorkerStatus['state']>(
    state: State,
  ): Promise<Extract<WorkerStatus, { state: State }>> {
    let status;
    await expect.poll(() => (status = this.pool.status('w'))).toMatchObject({ state });
    return status;
  }

  async start(command: string | string[], options: JobOptions = {}): Promise<TestJob> {
    const worker = options.worker ?? this.worker;
    const job = new TestJob(command, options.epoch ?? (await worker.facts(NEVER)).epoch, options);
    return this.follow(job, worker);
  }

  /** Follows a job from where it has got to, as a restarted master does. */
  follow(job: TestJob, worker = this.worker): TestJob {
    this.live.add(job.id);
    job.runOn(worker);
    return job;
  }

  async run(command: string | string[], options: JobOptions = {}): Promise<TestJob> {
    const job = await this.start(command, options);
    await job.ended;
    return job;
  }

  /** The process id of each daemon that works under the home. */
  daemons(): number[] {
    return processesUnder(this.home)
      .filter(({ argv }) => argv[2] === 'daemon')
      .map(({ pid }) => pid);
  }

  /** The processes of commands, as command lines. */
  commandProcesses(): string[] {
    return processesUnder(this.home)
      .filter(({ cwd }) => cwd.endsWith('/build'))
      .map(({ argv }) => argv.join(' '));
  }
}

interface JobOptions extends Partial<CommandSpec> {
  id?: string;
  epoch?: string;
  worker?: Worker;
}

let jobs = 0;

export class TestJob {
  readonly id: string;
  readonly chunks: Chunk[] = [];
  readonly #spec: CommandSpec;
  readonly #stop = new AbortController();
  #detach = new AbortController();
  #offset = 0;
  ended: ReturnType<Worker['run']>;

  constructor(
    command: string | string[],
    readonly epoch: string,
    { id, epoch: _epoch, worker: _worker, ...spec }: JobOptions = {},
  ) {
    this.id = id ?? `job/${++jobs}`;
    const given = Array.isArray(command) ? { argv: command } : { shell: [command] };
    this.#spec = { command: given, workdir: 'build', env: {}, ...spec };
  }

  get bytes(): Buffer {
    return Buffer.concat(this.chunks.map(({ bytes }) => bytes));
  }

  text(stream: Chunk['stream'] = 'stdout'): string {
    return Buffer.concat(
      this.chunks.flatMap((chunk) => (chunk.stream === stream ? chunk.bytes : [])),
    ).toString();
  }

  async prints(text: string): Promise<void> {
    await expect.poll(() => this.text()).toContain(text);
  }

  runOn(worker: Worker): void {
    this.#detach = new AbortController();
    this.ended = worker.run({
      id: this.id,
      spec: this.#spec,
      epoch: this.epoch,
      offset: this.#offset,
      onOutput: (block, offset) => {
        this.chunks.push(...unpackBlock(block));
        this.#offset = offset;
      },
      stop: this.#stop.signal,
      detach: this.#detach.signal,
    });
  }

  stop(): void {
    this.#stop.abort();
  }

  async detach(): Promise<void> {
    this.#detach.abort(new Error('detached'));
    await expect(this.ended).rejects.toThrow('detached');
  }
}
