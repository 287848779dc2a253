/** An expected failure, whose message tells a user what happened and what to do. */
export class UserError extends Error {
  constructor(
    readonly kind: 'invalid' | 'forbidden' | 'missing' | 'conflict' | 'failed',
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
