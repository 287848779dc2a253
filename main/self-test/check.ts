import type { TestedWorker } from './tested-worker.ts';

/** One part of the self-test. It fails by throwing, and may give a remark on how it passed. */
export interface Check {
  readonly name: string;
  /** What a sound worker does, for the report of an error that says only what happened. */
  readonly expects: string;
  run(worker: TestedWorker): Promise<string | undefined>;
}

/** The check does not apply to this worker. The message says why. */
export class Skipped extends Error {}
