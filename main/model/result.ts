/** From best to worst. */
export const results = [
  'skipped',
  'success',
  'warnings',
  'failure',
  'exception',
  'retry',
  'cancelled',
] as const;

export type Result = (typeof results)[number];

export function worst(first: Result, second: Result): Result {
  return results.indexOf(first) >= results.indexOf(second) ? first : second;
}

export function isPass(result: Result): boolean {
  return result === 'success' || result === 'warnings' || result === 'skipped';
}

/** Whether the result counts as a failure. A cancelled or retried build says nothing about the code. */
export function isFailure(result: Result): boolean {
  return result === 'failure' || result === 'exception';
}
