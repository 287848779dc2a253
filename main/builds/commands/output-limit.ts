import { MAX_COLLECTED_BYTES } from '../../../agent/protocol/collected-files.ts';
import { MAX_FORWARDED_BYTES } from '../../../agent/protocol/forwarded-commands.ts';
import { CHUNK_HEADER_BYTES, type Chunk } from '../../../agent/protocol/output-block.ts';
import { UserError } from '../../errors/user-error.ts';
import { COMMANDS_LOG, FILES_LOG } from '../../store/logs/logs.ts';

/** The limit on a log's headers, which hold the environment listing and the agent's notes. */
const MAX_HEADER_BYTES = 1024 * 1024;

/** Collected files get extra room, since masks can be longer than what they hide, and each file has a heading. */
const MAX_FILES_BYTES = 4 * MAX_COLLECTED_BYTES;

/**
 * The log of workflow commands, such as `::set-output`, gets extra room, since masks can be longer than what they
 * hide.
 */
const OWN_LIMITS = new Map([
  [FILES_LOG, MAX_FILES_BYTES],
  [COMMANDS_LOG, 2 * MAX_FORWARDED_BYTES],
]);

/** The most that gzip adds to a block that it cannot compress. */
const MAX_GZIP_OVERHEAD = 1024;

/**
 * Checks one command's output against the limits that the worker's agent should have kept, since a worker is not
 * trusted.
 */
export class OutputLimit {
  private readonly spent = new Map<string, { output: number; headers: number }>();

  constructor(
    private readonly maxLogBytes: number,
    private readonly worker: string,
  ) {}

  /**
   * Throws if the log has no room for the chunks, or if their block is padded to take more room than its content
   * needs.
   */
  spend(log: string, chunks: readonly Chunk[], packedBytes = 0): void {
    const spent = this.spent.get(log) ?? { output: 0, headers: 0 };
    this.spent.set(log, spent);
    let unpackedBytes = 0;
    for (const { stream, bytes } of chunks) {
      spent[stream === 'header' && log !== FILES_LOG ? 'headers' : 'output'] += bytes.length;
      unpackedBytes += CHUNK_HEADER_BYTES + bytes.length;
    }
    const isPadded =
      chunks.length === 0 ||
      chunks.some(({ bytes }) => bytes.length === 0) ||
      packedBytes > unpackedBytes + MAX_GZIP_OVERHEAD;
    const limit = OWN_LIMITS.get(log) ?? this.maxLogBytes;
    if (isPadded || spent.output > limit || spent.headers > MAX_HEADER_BYTES) throw this.exceeded();
  }

  exceeded(): UserError {
    return new UserError(
      'invalid',
      `Worker ${this.worker} sent more output than it was allowed. Check its agent.`,
    );
  }
}
