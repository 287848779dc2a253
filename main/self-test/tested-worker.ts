import { randomUUID } from 'node:crypto';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { WorkerFacts } from '../../agent/protocol/commands.ts';
import type { Permissions, TreeEntry } from '../../agent/protocol/file-tree.ts';
import { unpackBlock } from '../../agent/protocol/output-block.ts';
import { describeEnd, toSpec } from '../builds/commands/command-spec.ts';
import type { Command } from '../sdk/step.ts';
import type { Worker } from '../sdk/worker.ts';
import { Mismatch } from './mismatch.ts';

/** A worker is not trusted, so what it may send is bounded. The checks need a fraction of this. */
const MAX_BYTES = 32 * 1024 ** 2;
const MAX_FILES = 100;
const SHOWN_OUTPUT_BYTES = 300;

/** What the self-test holds of a machine while it runs. */
export interface Target {
  readonly machine: string;
  readonly worker: Worker;
  /** The ids of the commands that the agent must keep through a new connection. */
  readonly commands: Set<string>;
  /** Drops the connection, or else says why it must not. */
  cut(): string | undefined;
}

export interface Finished {
  readonly exitCode: number | null;
  /** How the command ended, such as "exit code 1" or "stopped". */
  readonly how: string;
  readonly stdout: Buffer;
  readonly stderr: Buffer;
}

export interface RunOptions extends Omit<Command, 'command'> {
  readonly secrets?: string[];
  readonly stop?: AbortSignal;
  /** Hears each piece of stdout as it arrives. */
  readonly onOutput?: (bytes: Buffer) => void;
}

/** A worker as one check sees it. Paths start at the check's own folder, and all calls end with `signal`. */
export class TestedWorker {
  constructor(
    readonly target: Target,
    readonly facts: WorkerFacts,
    private readonly folder: string,
    readonly signal: AbortSignal,
  ) {}

  get isWindows(): boolean {
    return this.facts.os === 'win32';
  }

  /** The path from the worker's base folder. */
  locate(path: string): string {
    return posix.join(this.folder, path);
  }

  async run(
    command: Command['command'],
    { secrets, stop = new AbortController().signal, onOutput, ...options }: RunOptions = {},
  ): Promise<Finished> {
    const { worker, commands, machine } = this.target;
    const id = `self-test/${randomUUID()}`;
    const spec = { ...toSpec({ workdir: '.', ...options, command }, this.folder), secrets };
    const output = { stdout: [] as Buffer[], stderr: [] as Buffer[], header: [] as Buffer[] };
    let size = 0;
    const take = (block: Buffer): void => {
      for (const { stream, bytes } of unpackBlock(block)) {
        if ((size += bytes.length) > MAX_BYTES) throw new Error('far more output than the command prints');
        output[stream].push(bytes);
        if (stream === 'stdout') onOutput?.(bytes);
      }
    };
    commands.add(id);
    try {
      const { epoch } = await worker.facts(this.signal);
      const end = await worker.run({ id, spec, epoch, offset: 0, onOutput: take, stop, detach: this.signal });
      return {
        exitCode: end.kind === 'exited' ? end.code : null,
        how: end.kind === 'unreachable' ? 'the worker went offline' : describeEnd(end, spec, machine),
        stdout: Buffer.concat(output.stdout),
        stderr: Buffer.concat(output.stderr),
      };
    } finally {
      commands.delete(id);
      // This also ends a command that still runs.
      worker.forget(id);
    }
  }

  /** Runs JavaScript on the agent's own Node, which is the one program that every worker has. */
  runScript(
    script: string,
    { args = [], ...options }: RunOptions & { args?: string[] } = {},
  ): Promise<Finished> {
    const [node] = this.facts.agentCommand ?? [];
    if (!node)
      throw new Error('its agent is of an earlier version, which is replaced once no build runs there');
    // A local worker's Node may be the app itself.
    const env = { ELECTRON_RUN_AS_NODE: '1', ...options.env };
    return this.run([node, '-e', script, '--', ...args], { ...options, env });
  }

  /** The output of a script that must succeed. */
  async outputOf(...call: Parameters<TestedWorker['runScript']>): Promise<Buffer> {
    return expectEnd(await this.runScript(...call), 'exit code 0').stdout;
  }

  write(path: string, content: Buffer | string, permissions?: Permissions): Promise<void> {
    const open = (): Readable => Readable.from([Buffer.from(content)], { objectMode: false });
    return this.target.worker.write(this.locate(path), open, this.signal, permissions);
  }

  /** Fetches the files below a folder, as an upload does. They are given by their paths from there. */
  async fetch(folder: string): Promise<Map<string, TreeEntry & { content: Buffer }>> {
    const { worker } = this.target;
    const root = this.locate(folder);
    const files = new Map<string, TreeEntry & { content: Buffer }>();
    let [count, size] = [0, 0];
    for await (const entry of worker.list({ root, wanted: '', depth: 0, skip: ['.git'] }, this.signal)) {
      if (++count > MAX_FILES || (size += entry.size) > MAX_BYTES)
        throw new Error('far more files than were written');
      const content = await buffer(worker.read(`${root}/${entry.path}`, entry, this.signal));
      // Some file systems of macOS give names back with their accents decomposed.
      files.set(entry.path.normalize(), { ...entry, content });
    }
    return files;
  }
}

/** Fails unless a command ended as `how` says, and then shows the end of its output. */
export function expectEnd(finished: Finished, how: string): Finished {
  if (finished.how === how) return finished;
  const output = finished.stderr.length > 0 ? finished.stderr : finished.stdout;
  const last = output.subarray(-SHOWN_OUTPUT_BYTES).toString().trim();
  throw new Mismatch(how, last ? `${finished.how}, after ${JSON.stringify(last)}` : finished.how);
}
