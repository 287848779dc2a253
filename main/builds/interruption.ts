import type { Result } from '../model/result.ts';

/** Unwinds a step that must end with this result, whatever its own code would say. */
export class Interruption extends Error {
  constructor(
    readonly result: Result,
    message: string,
  ) {
    super(message);
  }
}

/** The worker lost the command, or had no room for it. The command's own trailer in the log says which. */
export class LostCommand extends Interruption {
  constructor(message: string) {
    super('retry', message);
  }
}

/** Unwinds a build without ending it. The next master goes on from what is stored. */
export class Shutdown extends Error {
  constructor() {
    super('The master is shutting down.');
  }
}

/** Settles as the promise does, or rejects as soon as the signal is aborted. */
export function unlessAborted<Value>(promise: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason as Error);
    if (signal.aborted) onAbort();
    signal.addEventListener('abort', onAbort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', onAbort));
  });
}
