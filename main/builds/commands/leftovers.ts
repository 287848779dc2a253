import { MASTER_WORKER } from '../../sdk/worker.ts';
import { PLANNED } from '../../store/effects.ts';
import type { BuildWorkers, WithStore } from '../context.ts';
import { commandId } from './prepared-command.ts';

export interface Leftovers {
  /**
   * Until when a command may still be running on a worker that is out of reach: 0 if none can, and Infinity with
   * no `maxTime`.
   */
  readonly busyUntil: number;
  /** Whether the worker had gone on to a step that the master never came to. */
  readonly hadRunAhead: boolean;
}

/** Ends the commands of a step that nobody follows: planned ones, and those that a replay never asked for. */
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
      spec: { command: { argv: [] }, workdir: '.', env: {} },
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
