import { StringDecoder } from 'node:string_decoder';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { CommandEnd, WorkerFacts } from '../../../agent/protocol/commands.ts';
import type { Chunk } from '../../../agent/protocol/output-block.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import type { StepDefinition } from '../../model/farm.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import type { CapturedOutcome, Command, CommandOutcome } from '../../sdk/step.ts';
import { type CommandRunner, type Job, MASTER_WORKER, type Successor } from '../../sdk/worker.ts';
import { type CommandEffect, type EffectKey, PLANNED } from '../../store/builds/effects.ts';
import { type Block, FILES_LOG, HIDDEN_LOG } from '../../store/logs/logs.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { BuildWorkers, WithStore } from '../context.ts';
import { Interruption } from '../interruption.ts';
import { type Entry, type Journal, ReplayMismatch } from '../step/journal.ts';
import type { Observers } from '../step/observers.ts';
import { CollectedFiles } from './collected-files.ts';
import { describeEnd, displayCommand, inBuilddir, outcomeOf } from './command-spec.ts';
import { OutputLimit } from './output-limit.ts';
import {
  commandId,
  deadlineOf,
  identityOf,
  type PreparedCommand,
  prepareCommand,
  specToSend,
} from './prepared-command.ts';
import { storeStepsAhead, isPlain, type RunAheadContext, type StepsAhead, stepsAfter } from './run-ahead.ts';
import { stepEnvironmentOf } from './step-environment.ts';

export type CommandContext = RunAheadContext &
  BuildWorkers &
  WithStore<'logs' | 'stepEnvironments' | 'transaction' | 'replayable' | 'groupCommit'> & {
    readonly clock: Clock;
    readonly log: Logger;
  };

interface StepDeps {
  readonly journal: Journal;
  readonly record: StepRecord;
  readonly definition: StepDefinition;
  /** Aborted when the step is stopped or over. */
  readonly stop: AbortSignal;
}

type BlockListener = (log: string, block: Block) => Promise<void>;

const MAX_CAPTURE_BYTES = 16 * 1024 * 1024;

/** Runs a step's commands so that none starts twice, and no byte of output is lost or doubled. */
export class Commands {
  /** When the latest command ended, which may be long before the master heard of it. */
  endedAt: number | undefined;
  /** The exit codes of the present attempt's commands that failed. */
  failures: (number | null)[] = [];
  /**
   * The command whose folder and variables `headrace shell` opens for this step. It is set where the real commands
   * are internal, as those of a checkout are.
   */
  shellCommand: Command | undefined;
  private readonly following = new Set<Promise<unknown>>();

  constructor(
    private readonly context: CommandContext,
    private readonly deps: StepDeps,
  ) {}

  run(command: Command, observers: Observers): Promise<CommandOutcome> {
    return this.execute(command, observers, MAIN_LOG);
  }

  async capture(command: Command, observers: Observers, isLogged: boolean): Promise<CapturedOutcome> {
    // Output is decoded as it comes, since decoding all of it at once would hold the thread.
    const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
    const texts = { stdout: '', stderr: '' };
    let size = 0;
    const onChunk = ({ stream, bytes }: Chunk): void => {
      if (stream === 'header') return;
      texts[stream] += decoders[stream].write(bytes);
      size += bytes.length;
    };
    // One byte more than the limit is allowed, so that output which was cut can be told from output which just fits.
    const maxLogSize = Math.min(command.maxLogSize ?? Infinity, MAX_CAPTURE_BYTES + 1);
    const outcome = await this.execute(
      { ...command, maxLogSize },
      observers,
      isLogged ? MAIN_LOG : HIDDEN_LOG,
      onChunk,
    );
    if (size >= maxLogSize)
      throw new UserError(
        'failed',
        'The command printed more than can be captured: 16 MiB, or its maxLogSize.',
      );
    return {
      ...outcome,
      stdout: texts.stdout + decoders.stdout.end(),
      stderr: texts.stderr + decoders.stderr.end(),
    };
  }

  /** Once `stop` is aborted, waits until no command is being followed. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.following);
  }

  private async execute(
    command: Command,
    observers: Observers,
    log: string,
    onChunk?: (chunk: Chunk) => void,
  ): Promise<CommandOutcome> {
    const collected = new CollectedFiles(this.context.store.logs);
    const prepared = prepareCommand(this.context, command, log);
    const entry = this.deps.journal.next(identityOf(prepared));
    const ending = this.follow(entry, command, prepared, async (name, block) => {
      if (name === log) for (const chunk of block.chunks) onChunk?.(chunk);
      if (name === FILES_LOG) collected.add(block);
      else if (name !== HIDDEN_LOG) await observers.feed(name, block, this.context.shutdown);
    });
    this.following.add(ending);
    const end = await ending.finally(() => this.following.delete(ending));
    this.endedAt = 'at' in end ? end.at : undefined;
    await observers.endLines();
    const outcome = outcomeOf(end, command, describeEnd(end, prepared.spec, prepared.worker));
    if (outcome.result === 'failure') this.failures.push(outcome.exitCode);
    return { ...outcome, files: collected.files };
  }

  private async follow(
    entry: Entry,
    command: Command,
    prepared: PreparedCommand,
    onBlock: BlockListener,
  ): Promise<CommandEnd> {
    const { store, shutdown } = this.context;
    const earlier = entry.earlier && 'worker' in entry.earlier ? entry.earlier : undefined;
    const ahead = earlier?.outcome ? undefined : this.stepsAhead(entry, command);
    const facts =
      earlier ?? (await this.workerOf(prepared).facts(AbortSignal.any([this.deps.stop, shutdown])));
    shutdown.throwIfAborted();
    const isStored = !ahead?.steps.length && store.effects.find({ step: entry.step, sequence: PLANNED });
    const recordIntent = (): { effect: CommandEffect; successors: Successor[] } => {
      const begun = 'baseDir' in facts ? this.begin(entry, prepared, facts) : facts;
      return { effect: begun, successors: ahead ? storeStepsAhead(this.context, ahead, begun) : [] };
    };
    // The command is recorded on disk before it is sent, so that a restarted master knows what may be running.
    const { effect, successors } = isStored
      ? store.replayable(recordIntent)
      : await store.groupCommit(recordIntent);
    shutdown.throwIfAborted();

    const limit = new OutputLimit(effect.maxLogBytes, effect.worker);
    for (const [log, block] of earlier ? store.logs.ofEffect(effect) : []) {
      limit.spend(log, block.chunks);
      await onBlock(log, block);
      await nextTurn(undefined, { signal: shutdown });
    }
    if (effect.outcome) return JSON.parse(effect.outcome) as CommandEnd;
    return this.receive(effect, prepared, successors, (block, offset, track) => {
      const log = prepared.logs[track];
      if (log === undefined) throw limit.exceeded();
      // This write need not be synced, since the worker keeps the output until the command's end is stored.
      const stored = store.replayable(() => {
        store.effects.advance(effect, offset);
        const appended = store.logs.append(effect.step, log, effect.sequence, block);
        limit.spend(log, appended.chunks, block.length);
        return appended;
      });
      return onBlock(log, stored);
    });
  }

  private async receive(
    effect: CommandEffect,
    prepared: PreparedCommand,
    successors: Successor[],
    onOutput: Job['onOutput'],
  ): Promise<CommandEnd> {
    const { store, clock, shutdown } = this.context;
    const { stop } = this.deps;
    const worker = this.workerOf(prepared);
    const id = commandId(effect);
    const end = await worker.run({
      id,
      spec: specToSend(this.context.secrets, prepared.spec, effect),
      epoch: effect.epoch,
      offset: effect.offset,
      successors,
      onOutput,
      stop,
      detach: shutdown,
    });
    shutdown.throwIfAborted();
    if (end.kind === 'unreachable') throw new Interruption('cancelled', 'stopped');

    // A worker skips a command that was sent ahead if the one before it was stopped. The master then starts it
    // anew.
    const isReturned = end.kind === 'skipped' && effect.wasPlanned && !stop.aborted;
    if (isReturned) {
      const restarted = { ...effect, wasPlanned: 0, deadline: deadlineOf(prepared, clock.now()) };
      store.transaction(() => store.effects.replace(effect, restarted));
      worker.forget(id);
      return this.receive(restarted, prepared, [], onOutput);
    }
    // The step need not wait for this commit, because the worker can report the end again until it is told to
    // forget it.
    store
      .groupCommit(() => {
        store.effects.replace(effect, { ...effect, outcome: JSON.stringify(end) });
        this.header(effect, prepared, describeEnd(end, prepared.spec, prepared.worker));
      })
      .then(() => worker.forget(id))
      .catch((error: unknown) =>
        this.context.log.error({ err: error }, "A command's end is not on the disk"),
      );
    return end;
  }

  /** Takes over the command that the worker was given ahead of this step, or else records a new one. */
  private begin(
    { step, sequence, fingerprint }: Entry,
    prepared: PreparedCommand,
    facts: WorkerFacts,
  ): CommandEffect {
    const { store, clock, secrets } = this.context;
    const { worker, spec, maxLogBytes } = prepared;
    const planned = store.effects.find({ step, sequence: PLANNED }) as CommandEffect | undefined;
    if (planned && planned.fingerprint !== fingerprint) throw new ReplayMismatch();
    const settings = { worker, epoch: facts.epoch, maxLogBytes, deadline: deadlineOf(prepared, clock.now()) };
    const effect = {
      step,
      fingerprint,
      ...settings,
      wasPlanned: 0,
      offset: 0,
      outcome: null,
      ...planned,
      sequence,
    };
    store.effects.replace({ step, sequence: PLANNED }, effect);
    if (worker !== MASTER_WORKER) {
      const shown = this.shellCommand ? prepareCommand(this.context, this.shellCommand, MAIN_LOG).spec : spec;
      store.stepEnvironments.set(step, stepEnvironmentOf(shown, facts, secrets));
    }
    this.header(
      effect,
      prepared,
      `$ ${displayCommand(spec)}\n  in ${inBuilddir(facts.baseDir, spec.workdir)} on ${worker}`,
    );
    return effect;
  }

  private stepsAhead(entry: Entry, command: Command): StepsAhead | undefined {
    const { store } = this.context;
    const { record, definition } = this.deps;
    // After a restart the steps ahead are sent again, since they may have been stored and never delivered.
    const isCovered = !entry.earlier && store.effects.isPlannedAfter(record);
    if (isCovered || command.onMaster || !isPlain(this.context, definition)) return undefined;
    return stepsAfter(this.context, { record, definition, command });
  }

  private header({ sequence }: EffectKey, { logs }: PreparedCommand, text: string): void {
    if (logs.includes(MAIN_LOG)) this.deps.journal.header(sequence, text);
  }

  private workerOf({ worker }: PreparedCommand): CommandRunner {
    return worker === MASTER_WORKER ? this.context.masterWorker : this.context.worker;
  }
}
