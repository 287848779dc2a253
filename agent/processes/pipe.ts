import type { Readable } from 'node:stream';

/** The most that a pipe can hold. Anything beyond it was written after the command ended. */
export const CAPACITY_BYTES = 1024 * 1024;

/** Carries one of a child's output streams to the agent. */
export interface Pipe {
  /** What to give to `spawn` for this stream. */
  open(): number | 'pipe';
  /** Call it once the child has started, with the stream that `spawn` made, if it made one. */
  onSpawned(stream: Readable | null): void;
  /** Delivers what the pipe holds now, without waiting for writers that outlive the command. */
  close(): Promise<void> | void;
}

export type CreatePipe = (onData: (bytes: Buffer) => void) => Pipe;
