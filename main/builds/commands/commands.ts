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
import { type CommandEffect, type EffectKey, PLANNED } from '../../store/effects.ts';
import { type Block, FILES_LOG, HIDDEN_LOG } from '../../store/logs/logs.ts';
import type { StepRecord } from '../../store/steps.ts';
import type { BuildWorkers, WithStore } from '../context.ts';
import { Interruption } from '../interruption.ts';
import { Allowance } from '../step/allowance.ts';
import { divergence, type Entry, type Journal } from '../step/journal.ts';
import type { Observers } from '../step/observers.ts';
import { CollectedFiles } from './collected-files.ts';
import { describeEnd, displayCommand, inBuilddir, outcomeOf, toSpec } from './command-spec.ts';
import {
  commandId,
  deadlineOf,
  identityOf,
  type PreparedCommand,
  prepareCommand,
  specToSend,
} from './prepared-command.ts';
import { commitPlan, isPlain, type RunAheadContext, type StepsAhead, planAfter } from './run-ahead.ts';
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
  /** Takes the place of the step's commands as its workplace, where they are a tool's own business. */
  standIn: Command | undefined;
  private readonly following = new Set<Promise<unknown>>();

  constructor(
    private readonly context: CommandContext,
    private readonly deps: StepDeps,
  ) {}

  run(command: Command, observers: Observers): Promise<CommandOutcome> {
    return this.execute(command, observers, MAIN_LOG);
  }

  async capture(command: Command, observers: Observers, isLogged: boolean): Promise<CapturedOutcome> {
    // Decoded as it comes, since all of it at once would hold the thread.
    const decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
    const texts = { stdout: '', stderr: '' };
    let size = 0;
    const onChunk = ({ stream, bytes }: Chunk): void => {
      if (stream === 'header') return;
      texts[stream] += decoders[stream].write(bytes);
      size += bytes.length;
    };
    // Output that fills the log to the brim is output that was cut.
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
    const order = prepareCommand(this.context, command, log);
    const entry = this.deps.journal.next(identityOf(order));
    const ending = this.follow(entry, command, order, async (name, block) => {
      if (name === log) for (const chunk of block.chunks) onChunk?.(chunk);
      if (name === FILES_LOG) collected.add(block);
      else if (name !== HIDDEN_LOG) await observers.feed(name, block, this.context.shutdown);
    });
    this.following.add(ending);
    const end = await ending.finally(() => this.following.delete(ending));
    this.endedAt = 'at' in end ? end.at : undefined;
    await observers.endLines();
    const outcome = outcomeOf(end, command, describeEnd(end, order.spec, order.worker));
    if (outcome.result === 'failure') this.failures.push(outcome.exitCode);
    return { ...outcome, files: collected.files };
  }

  private async follow(
    entry: Entry,
    command: Command,
    order: PreparedCommand,
    onBlock: BlockListener,
  ): Promise<CommandEnd> {
    const { store, shutdown } = this.context;
    const earlier = entry.earlier && 'worker' in entry.earlier ? entry.earlier : undefined;
    const plan = earlier?.outcome ? undefined : this.planAhead(entry, command);
    const facts = earlier ?? (await this.workerOf(order).facts(AbortSignal.any([this.deps.stop, shutdown])));
    shutdown.throwIfAborted();
    const isStored = !plan?.steps.length && store.effects.find({ step: entry.step, sequence: PLANNED });
    const intend = (): { effect: CommandEffect; successors: Successor[] } => {
      const begun = 'baseDir' in facts ? this.begin(entry, order, facts) : facts;
      return { effect: begun, successors: plan ? commitPlan(this.context, plan, begun) : [] };
    };
    // The intent is on the disk before the worker hears of it, so that a restart knows what may be running.
    const { effect, successors } = isStored ? store.replayable(intend) : await store.groupCommit(intend);
    shutdown.throwIfAborted();

    const allowance = new Allowance(effect.maxLogBytes, effect.worker);
    for (const [log, block] of earlier ? store.logs.ofEffect(effect) : []) {
      allowance.spend(log, block.chunks);
      await onBlock(log, block);
      await nextTurn(undefined, { signal: shutdown });
    }
    if (effect.outcome) return JSON.parse(effect.outcome) as CommandEnd;
    return this.receive(effect, order, successors, (block, offset, track) => {
      const log = order.logs[track];
      if (log === undefined) throw allowance.refusal();
      // The worker keeps its spool until the command's end is stored.
      const stored = store.replayable(() => {
        store.effects.advance(effect, offset);
        const appended = store.logs.append(effect.step, log, effect.sequence, block);
        allowance.spend(log, appended.chunks, block.length);
        return appended;
      });
      return onBlock(log, stored);
    });
  }

  private async receive(
    effect: CommandEffect,
    order: PreparedCommand,
    successors: Successor[],
    onOutput: Job['onOutput'],
  ): Promise<CommandEnd> {
    const { store, clock, shutdown } = this.context;
    const { stop } = this.deps;
    const worker = this.workerOf(order);
    const id = commandId(effect);
    const end = await worker.run({
      id,
      spec: specToSend(this.context.secrets, order.spec, effect),
      epoch: effect.epoch,
      offset: effect.offset,
      successors,
      onOutput,
      stop,
      detach: shutdown,
    });
    shutdown.throwIfAborted();
    if (end.kind === 'unreachable') throw new Interruption('cancelled', 'stopped');

    // The worker leaves a planned command to the master when the one before it was stopped.
    const isHandedBack = end.kind === 'skipped' && effect.wasPlanned && !stop.aborted;
    if (isHandedBack) {
      const afresh = { ...effect, wasPlanned: 0, deadline: deadlineOf(order, clock.now()) };
      store.transaction(() => store.effects.replace(effect, afresh));
      worker.forget(id);
      return this.receive(afresh, order, [], onOutput);
    }
    // The step goes on meanwhile. Until the end is on the disk, the worker can tell it again.
    store
      .groupCommit(() => {
        store.effects.replace(effect, { ...effect, outcome: JSON.stringify(end) });
        this.header(effect, order, describeEnd(end, order.spec, order.worker));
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
    order: PreparedCommand,
    facts: WorkerFacts,
  ): CommandEffect {
    const { store, clock, definition, secrets } = this.context;
    const { worker, spec, maxLogBytes } = order;
    const planned = store.effects.find({ step, sequence: PLANNED }) as CommandEffect | undefined;
    if (planned && planned.fingerprint !== fingerprint) throw divergence();
    const terms = { worker, epoch: facts.epoch, maxLogBytes, deadline: deadlineOf(order, clock.now()) };
    const effect = {
      step,
      fingerprint,
      ...terms,
      wasPlanned: 0,
      offset: 0,
      outcome: null,
      ...planned,
      sequence,
    };
    store.effects.replace({ step, sequence: PLANNED }, effect);
    if (worker !== MASTER_WORKER) {
      const shown = this.standIn ? toSpec(this.standIn, definition.builddir) : spec;
      store.stepEnvironments.set(step, stepEnvironmentOf(shown, facts, secrets));
    }
    this.header(
      effect,
      order,
      `$ ${displayCommand(spec)}\n  in ${inBuilddir(facts.baseDir, spec.workdir)} on ${worker}`,
    );
    return effect;
  }

  private planAhead(entry: Entry, command: Command): StepsAhead | undefined {
    const { store } = this.context;
    const { record, definition } = this.deps;
    // After a restart the plan is sent again, since it may have been stored and never delivered.
    const isCovered = !entry.earlier && store.effects.isPlannedAfter(record.build, record.position);
    if (isCovered || command.onMaster || !isPlain(this.context, definition)) return undefined;
    return planAfter(this.context, { record, definition, command });
  }

  private header({ sequence }: EffectKey, { logs }: PreparedCommand, text: string): void {
    if (logs.includes(MAIN_LOG)) this.deps.journal.header(sequence, text);
  }

  private workerOf({ worker }: PreparedCommand): CommandRunner {
    return worker === MASTER_WORKER ? this.context.masterWorker : this.context.worker;
  }
}
