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

/**
 * Capitalises a message if it begins with a common English word. It may instead begin with a name, a path or a URL,
 * which must stay as it was typed.
 */
export function asSentence(message: string): string {
  return message.replace(/^(?=(an?|expected|it|its|no|the|there|this) )./, (first) => first.toUpperCase());
}
