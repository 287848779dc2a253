import { BlockWriter } from '../output/block-writer.ts';
import type { MaskingSink } from '../output/masking-sink.ts';
import type { Sink } from '../output/sink.ts';
import type { CommandSpec } from '../protocol/commands.ts';
import type { Exchange } from '../protocol/exchange.ts';
import type { ForwardedCommand } from '../protocol/forwarded-commands.ts';
import { formatMarker, type Marker } from '../protocol/log-markers.ts';
import { maskText, type Pattern } from '../protocol/masking/masker.ts';
import { literalsFor } from '../protocol/masking/policy.ts';
import type { Stream } from '../protocol/output-block.ts';
import { CommandLines } from './command-lines.ts';
import type { Job } from './job-table.ts';
import { type CommandEffects, WorkflowCommands } from './workflow-commands.ts';

type OutputStream = Exclude<Stream, 'header'>;

interface Deps {
  readonly job: Job;
  readonly exchange: Exchange;
  readonly container: CommandSpec['container'];
  /** The patterns that `log` masks. */
  readonly patterns: Pattern[];
  readonly log: MaskingSink;
  /** Sends what `log` has gathered. */
  readonly flushLog: () => void;
  readonly onForwarded: (block: Buffer) => void;
}

interface Waiting {
  readonly stream: Stream;
  readonly write: () => void;
}

/**
 * Takes the output of a workflow's step, and acts on the commands in it before any of it is stored.
 *
 * The two streams are separate pipes, so a value may be read from one before the command that masks it is read
 * from the other. Output therefore waits until both pipes have been polled once more.
 */
export class JobOutput implements Sink {
  readonly #deps: Deps;
  readonly #forwarded: BlockWriter;
  readonly #lines: Record<OutputStream, CommandLines>;
  readonly #waiting = new Set<Waiting>();

  constructor(deps: Deps) {
    this.#deps = deps;
    this.#forwarded = new BlockWriter(deps.onForwarded);
    const commands = new WorkflowCommands(deps.job, deps.exchange, deps.container);
    const linesOf = (stream: OutputStream): CommandLines => {
      const effects = this.#effectsOn(stream);
      return new CommandLines({
        onOutput: (bytes) => effects.print(bytes),
        onCandidate: (line) => commands.process(line, effects),
      });
    };
    this.#lines = { stdout: linesOf('stdout'), stderr: linesOf('stderr') };
  }

  write(stream: Stream, bytes: Buffer): void {
    if (stream === 'header') this.#later(stream, () => this.#deps.log.write(stream, bytes));
    else this.#lines[stream].write(bytes);
  }

  end(): void {
    this.#lines.stdout.end();
    this.#lines.stderr.end();
    for (const waiting of this.#waiting) this.#release(waiting);
    this.#forwarded.end();
  }

  #effectsOn(stream: OutputStream): CommandEffects {
    const { job, log, patterns, flushLog } = this.#deps;
    const forward = (command: ForwardedCommand): void =>
      this.#forwarded.write('stdout', Buffer.from(`${JSON.stringify(command)}\n`));
    return {
      forward,
      print: (bytes) => this.#later(stream, () => job.hasUnmaskedValue || log.write(stream, bytes)),
      mark: (marker) =>
        this.#later(stream, () => job.hasUnmaskedValue || log.writeMasked(stream, linesOf(marker, patterns))),
      mask: (value) => {
        // A mask applies from its own line on, however the stream was split into reads.
        for (const waiting of this.#waiting) if (waiting.stream === stream) this.#release(waiting);
        patterns.push(...literalsFor([value]));
      },
      forwardInOrder: (command) =>
        this.#later(stream, () => {
          flushLog();
          forward(command);
          this.#forwarded.flush();
        }),
    };
  }

  #later(stream: Stream, write: () => void): void {
    const waiting = { stream, write };
    this.#waiting.add(waiting);
    // Node polls its pipes between any two turns.
    setImmediate(() => setImmediate(() => this.#release(waiting)));
  }

  #release(waiting: Waiting): void {
    if (this.#waiting.delete(waiting)) waiting.write();
  }
}

/** Only what the step wrote is masked, since a short mask could otherwise spoil the marker itself. */
function linesOf({ kind, place, text }: Marker, patterns: readonly Pattern[]): Buffer {
  const [first = '', ...others] = maskText(text, patterns)
    .trimEnd()
    .split(/\r\n|\r|\n/);
  const markers: Marker[] = [
    { kind, place: place && maskText(place, patterns).replace(/[\r\n]/g, ' '), text: first },
    ...others.map((line) => ({ kind: kind === 'debug' ? kind : ('more' as const), text: line })),
  ];
  return Buffer.from(markers.map((marker) => `${formatMarker(marker)}\n`).join(''));
}
