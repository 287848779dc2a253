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

/** The worker did something else than a sound one would. The message says what. */
export class Mismatch extends Error {
  constructor(
    readonly expected: string,
    seen: string,
  ) {
    super(seen);
  }
}

const SHOWN_BYTES = 16;

/** Compares two values by their JSON. */
export function expectEqual(what: string, seen: unknown, expected: unknown): void {
  const [was, wanted] = [JSON.stringify(seen), JSON.stringify(expected)];
  if (was !== wanted) throw new Mismatch(`${what}: ${wanted}`, was);
}

export function expectBytes(what: string, seen: Buffer, expected: Buffer): void {
  if (seen.equals(expected)) return;
  let at = 0;
  while (seen[at] === expected[at]) at++;
  const describe = (bytes: Buffer): string =>
    `${bytes.length} bytes, with ${bytes.toString('hex', at, at + SHOWN_BYTES) || 'nothing'} at byte ${at}`;
  throw new Mismatch(`${what}: ${describe(expected)}`, describe(seen));
}
