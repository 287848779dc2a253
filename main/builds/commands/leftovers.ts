import { MASTER_WORKER } from '../../sdk/worker.ts';
import { PLANNED } from '../../store/builds/effects.ts';
import type { BuildWorkers, WithStore } from '../context.ts';
import { ALREADY_SENT, commandId } from './prepared-command.ts';

export interface Leftovers {
  /**
   * The time until which a command may still be running on an unreachable worker. It is 0 if there is no such
   * command, and Infinity if the command has no `maxTime`.
   */
  readonly busyUntil: number;
  /** True if the worker had already started this step by running ahead, although the master never ran it. */
  readonly hadRunAhead: boolean;
}

/**
 * Ends a step's commands that the master is not following: those sent ahead, and those that a replay did not ask
 * for again.
 */
export async function endLeftovers(
  context: BuildWorkers & WithStore<'effects'>,
  step: number,
): Promise<Leftovers> {
  const { store, shutdown } = context;
  let busyUntil = 0;
  let hadRunAhead = false;
  for (const effect of store.effects.unfinishedOf(step)) {
    const worker = effect.worker === MASTER_WORKER ? context.masterWorker : context.worker;
    const end = await worker.run({
      id: commandId(effect),
      spec: ALREADY_SENT,
      epoch: effect.epoch,
      // The output is not wanted, so the offset is past all of it.
      offset: Number.MAX_SAFE_INTEGER,
      onOutput: () => undefined,
      stop: AbortSignal.abort(),
      detach: shutdown,
    });
    shutdown.throwIfAborted();
    if (end.kind === 'unreachable') busyUntil = Math.max(busyUntil, effect.deadline ?? Infinity);
    else worker.forget(commandId(effect));
    hadRunAhead ||= effect.sequence === PLANNED && !['skipped', 'lost', 'unreachable'].includes(end.kind);
  }
  return { busyUntil, hadRunAhead };
}
