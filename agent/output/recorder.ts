import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { createFiles, removeFiles, sendFiles } from '../jobs/exchange.ts';
import { JobOutput } from '../jobs/job-output.ts';
import type { Job } from '../jobs/job-table.ts';
import type { CommandSpec } from '../protocol/commands.ts';
import { MASK, maskText, type Pattern } from '../protocol/masking/masker.ts';
import { looksLikeCredential, patternsFor } from '../protocol/masking/policy.ts';
import { FILES_TRACK, FIRST_LOGFILE_TRACK, OUTPUT_TRACK } from '../protocol/spool-records.ts';
import { BlockWriter } from './block-writer.ts';
import { CappedSink } from './capped-sink.ts';
import { Collector } from './collector.ts';
import { Logfile } from './logfile.ts';
import { MaskingSink } from './masking-sink.ts';
import type { Sink } from './sink.ts';

const POLL_MS = 200;
const MAX_LISTING_BYTES = 256 * 1024;

interface Listener {
  onBlock(track: number, block: Buffer): void;
  /** The command wrote something, whether or not it is kept. */
  onActivity(): void;
}

/** Turns all that one command puts out into blocks: its streams, its logfiles and the files to collect. */
export class Recorder {
  readonly #spec: CommandSpec;
  readonly #listener: Listener;
  readonly #job: Job | undefined;
  readonly #patterns: Pattern[];
  readonly #sinks: Sink[] = [];
  readonly #output: Sink;
  readonly #over = new AbortController();
  #collector: Collector | undefined;
  #following: Promise<unknown> | undefined;

  constructor(spec: CommandSpec, listener: Listener, job?: Job) {
    this.#spec = spec;
    this.#listener = listener;
    this.#job = job;
    this.#patterns = patternsFor([...(spec.secrets ?? []), ...(job?.masks ?? [])]);
    this.#output = this.#openOutput();
  }

  mask(text: string): string {
    return maskText(text, this.#patterns);
  }

  /** Call this before the command starts, so that the files which it writes can be told from those that were there. */
  async prepare(cwd: string): Promise<void> {
    const { collect, exchange, logfiles = [], maxLogBytes } = this.#spec;
    if (exchange) createFiles(exchange);
    const followed = logfiles.map((path, index) => {
      const sink = this.#openSink(this.#blocksOf(FIRST_LOGFILE_TRACK + index), maxLogBytes);
      return new Logfile(resolve(cwd, path), (bytes) => {
        this.#listener.onActivity();
        sink.write('stdout', bytes);
      });
    });
    await Promise.allSettled(followed.map((logfile) => logfile.skipLeftover()));
    this.#following = Promise.allSettled(followed.map((logfile) => this.#follow(logfile)));
    this.#collector = collect && new Collector(cwd, collect);
    await this.#collector?.prepare();
  }

  listEnvironment(env: Readonly<Record<string, string>>): void {
    const lines = Object.entries(env)
      .map(([name, value]) => `    ${name}=${looksLikeCredential(name) ? MASK : value}\n`)
      .sort();
    const listing = Buffer.from(this.mask(`  environment:\n${lines.join('')}`));
    this.#output.write('header', listing.subarray(0, MAX_LISTING_BYTES));
  }

  note(text: string): void {
    this.#output.write('header', Buffer.from(`${text}\n`));
  }

  write(stream: 'stdout' | 'stderr', bytes: Buffer): void {
    this.#listener.onActivity();
    if (!this.#spec.discard?.includes(stream)) this.#output.write(stream, bytes);
  }

  async collect(): Promise<void> {
    await this.#collector?.copyTo(this.#openSink(this.#blocksOf(FILES_TRACK)), (path) => this.mask(path));
    if (!this.#spec.exchange) return;
    // The last line may be a mask, which the master must have before it stores the summary.
    this.#output.end();
    if (this.#job?.hasUnmaskedValue) return;
    const unmasked = this.#blocksOf(FILES_TRACK);
    this.#sinks.push(unmasked);
    sendFiles(this.#spec.exchange, unmasked);
  }

  /** Resolves once the last block is out. */
  async end(): Promise<void> {
    this.#over.abort();
    if (this.#spec.exchange) removeFiles(this.#spec.exchange);
    await this.#following;
    for (const sink of this.#sinks) sink.end();
  }

  #openOutput(): Sink {
    const { exchange, container, maxLogBytes } = this.#spec;
    const blocks = this.#blocksOf(OUTPUT_TRACK);
    const log = this.#openSink(blocks, maxLogBytes);
    if (!exchange || !this.#job) return log;
    const output = new JobOutput({
      ...{ job: this.#job, exchange, container, patterns: this.#patterns, log },
      flushLog: () => blocks.flush(),
      onForwarded: (block) => this.#listener.onBlock(FIRST_LOGFILE_TRACK, block),
    });
    this.#sinks.unshift(output);
    return output;
  }

  #blocksOf(track: number): BlockWriter {
    return new BlockWriter((block) => this.#listener.onBlock(track, block));
  }

  /** Masks come before the cap, so that a cut cannot leave half of a secret. */
  #openSink(blocks: BlockWriter, limit?: number): MaskingSink {
    const sink = new MaskingSink(this.#patterns, limit ? new CappedSink(limit, blocks) : blocks);
    this.#sinks.push(sink);
    return sink;
  }

  async #follow(logfile: Logfile): Promise<void> {
    const { signal } = this.#over;
    for (let isLast = false; !isLast;) {
      await delay(POLL_MS, undefined, { signal }).catch(() => undefined);
      isLast = signal.aborted;
      // An error of a network file system may be temporary, and must not fail the command.
      await logfile.poll().catch(() => undefined);
    }
    await logfile.close();
  }
}
