/** The worker did not behave as a healthy one would. The message says what it did. */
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
