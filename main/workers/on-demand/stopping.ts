import { setTimeout as delay } from 'node:timers/promises';
import type { Backend } from './backend.ts';

const AGAIN_MS = 30_000;

interface RetryOptions {
  readonly timeoutMs: number;
  /** Ends the wait for the next try. */
  readonly signal: AbortSignal;
  readonly onFailure: (error: unknown) => void;
}

/** Tries until it succeeds, or for `timeoutMs`, by when an instance with a watchdog will have ended itself. */
export async function stopWithRetries(
  stop: () => Promise<void>,
  { timeoutMs, signal, onFailure }: RetryOptions,
): Promise<void> {
  const giveUpAt = performance.now() + timeoutMs;
  for (;;) {
    try {
      await stop();
      return;
    } catch (error) {
      if (signal.aborted || performance.now() >= giveUpAt) throw error;
      onFailure(error);
    }
    await delay(AGAIN_MS, undefined, { signal });
  }
}

/** A start that gave no id may still have made something. If this misses it, the reconciler finds it. */
export async function stopByName(backend: Backend, name: string, signal: AbortSignal): Promise<void> {
  const listed = (await backend.list(signal)) ?? [{ name, id: name }];
  const found = listed.find((each) => each.name === name);
  if (found) await backend.stop(found, signal);
}
