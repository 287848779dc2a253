import type { CommandEnd, CommandSpec } from '../../../agent/protocol/commands.ts';
import { packBlock } from '../../../agent/protocol/output-block.ts';
import { OUTPUT_TRACK } from '../../../agent/protocol/spool-records.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { messageOf } from '../../errors/user-error.ts';
import { machineOf } from '../../model/machine-name.ts';
import type { Result } from '../../model/result.ts';
import { isJobStep } from '../../model/workflow.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import { BACKGROUND, type CommandEffect } from '../../store/builds/effects.ts';
import type { BuildSetup, BuildVariables, BuildWorkers, WithStore } from '../context.ts';
import { describeEnd, displayCommand } from './command-spec.ts';
import { OutputLimit } from './output-limit.ts';
import {
  ALREADY_SENT,
  commandId,
  jobId,
  type PlacedCommand,
  prepareCommand,
  specToSend,
} from './prepared-command.ts';

type Context = BuildSetup &
  BuildVariables &
  BuildWorkers &
  WithStore<'effects' | 'logs' | 'steps' | 'replayable' | 'groupCommit'> & { readonly clock: Clock };

/** A header is cut to this length, because the readers of a log reject a block that is too large. */
const MAX_HEADER_LENGTH = 64 * 1024;

/**
 * The commands that outlive their steps and end with the build, such as its services. A step has at most one, whose
 * output goes on into the step's log.
 */
export class BackgroundCommands {
  private readonly following = new Map<number, Promise<void>>();
  private readonly ending = new AbortController();

  constructor(
    private readonly context: Context,
    private readonly stopBuild: (reason: string, result: Result) => void,
  ) {}

  /** Starts a step's background command. A replayed step follows the command that it started before. */
  async start(step: number, command: PlacedCommand, signal: AbortSignal): Promise<void> {
    const { store, worker, secrets } = this.context;
    const prepared = prepareCommand(this.context, { ...command, timeout: 0 }, MAIN_LOG);
    let effect = this.effectOf(step);
    if (!effect) {
      const { epoch } = await worker.facts(signal);
      signal.throwIfAborted();
      const intent: CommandEffect = {
        ...{ step, sequence: BACKGROUND, fingerprint: '', worker: prepared.worker, epoch },
        ...{ maxLogBytes: prepared.maxLogBytes, deadline: null, wasPlanned: 0, offset: 0, outcome: null },
      };
      // The command is recorded on disk before it is sent, so that a restarted master knows what may be running.
      await store.groupCommit(() => {
        store.effects.add(intent);
        this.header(step, command.description ?? `$ ${displayCommand(prepared.spec)}`);
      });
      signal.throwIfAborted();
      effect = intent;
    }
    this.follow(effect, specToSend(secrets, prepared.spec, effect));
  }

  /** After a restart of the master, follows the background commands of the steps that have finished. */
  resume(): void {
    const { store, build } = this.context;
    for (const { id, result } of store.steps.withParts(build.id)) {
      const effect = result !== null && this.effectOf(id);
      if (effect && effect.worker === machineOf(build)) this.follow(effect, ALREADY_SENT);
    }
  }

  /** How a step's command ended, in words, or undefined while it runs. */
  endOf(step: number): string | undefined {
    const effect = this.effectOf(step);
    if (!effect?.outcome) return undefined;
    return describeEnd(JSON.parse(effect.outcome) as CommandEnd, ALREADY_SENT, effect.worker);
  }

  /**
   * Ends all background commands, and waits until their processes are gone. An offline worker ends them when it
   * reconnects. If the master is shutting down, they keep running. The worker is also told to kill whatever the
   * steps of a workflow's job have left running.
   */
  async endAll(): Promise<void> {
    const { build, definition, worker, shutdown } = this.context;
    if (shutdown.aborted) return;
    if (definition.steps.some(isJobStep)) worker.forget(jobId(build));
    this.ending.abort();
    // A step that was stopped during its replay never attached to its command, so that is done here.
    this.resume();
    await Promise.all(this.following.values());
  }

  private follow(effect: CommandEffect, spec: CommandSpec): void {
    if (effect.outcome || this.following.has(effect.step)) return;
    const followed = this.receive(effect, spec).catch((error: unknown) => {
      if (this.context.shutdown.aborted) return;
      this.context.worker.forget(commandId(effect));
      this.stopBuild(messageOf(error), 'exception');
    });
    this.following.set(effect.step, followed);
  }

  private async receive(effect: CommandEffect, spec: CommandSpec): Promise<void> {
    const { store, worker, shutdown } = this.context;
    const limit = new OutputLimit(effect.maxLogBytes, effect.worker);
    const end = await worker.run({
      id: commandId(effect),
      spec,
      epoch: effect.epoch,
      offset: effect.offset,
      onOutput(block, offset, track) {
        if (track !== OUTPUT_TRACK) throw limit.exceeded();
        store.replayable(() => {
          store.effects.advance(effect, offset);
          limit.spend(
            MAIN_LOG,
            store.logs.append(effect.step, MAIN_LOG, BACKGROUND, block).chunks,
            block.length,
          );
        });
      },
      stop: this.ending.signal,
      detach: shutdown,
    });
    shutdown.throwIfAborted();
    if (end.kind === 'unreachable') return;
    await store.groupCommit(() => this.recordEnd(effect, end));
    worker.forget(commandId(effect));
  }

  private recordEnd(effect: CommandEffect, end: CommandEnd): void {
    const { store, build } = this.context;
    const { name, result } = store.steps.get(effect.step);
    const how = describeEnd(end, ALREADY_SENT, effect.worker);
    store.effects.replace(effect, { ...effect, outcome: JSON.stringify(end) });
    this.header(effect.step, end.kind === 'stopped' ? 'ended with the build' : how);

    if (end.kind === 'lost' || end.kind === 'diskFull') {
      // A step may have failed because this command was gone, before the master learned of the loss.
      const mattered = store.steps
        .ofBuild(build.id)
        .some((step) => step.result === null || step.result === 'failure');
      if (mattered) this.stopBuild(`${name}: ${how}`, 'retry');
    } else if (end.kind !== 'stopped' && result === 'success') {
      store.steps.update(effect.step, { result: 'warnings', text: `ended before the build did: ${how}` });
    }
  }

  private effectOf(step: number): CommandEffect | undefined {
    return this.context.store.effects.find({ step, sequence: BACKGROUND }) as CommandEffect | undefined;
  }

  private header(step: number, text: string): void {
    const { store, secrets, clock } = this.context;
    const bytes = Buffer.from(`${secrets.mask(text).slice(0, MAX_HEADER_LENGTH)}\n`);
    store.logs.append(
      step,
      MAIN_LOG,
      BACKGROUND,
      packBlock([{ stream: 'header', time: clock.now(), bytes }]),
    );
  }
}
