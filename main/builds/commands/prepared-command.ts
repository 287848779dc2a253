import type { CommandSpec } from '../../../agent/protocol/commands.ts';
import { FIRST_LOGFILE_TRACK } from '../../../agent/protocol/spool-records.ts';
import { machineOf } from '../../model/machine-name.ts';
import type { Command } from '../../sdk/step.ts';
import { MASTER_WORKER } from '../../sdk/worker.ts';
import type { BuildSecrets } from '../../secrets/build-secrets.ts';
import { type CommandEffect, PLANNED } from '../../store/builds/effects.ts';
import { COMMANDS_LOG } from '../../store/logs/logs.ts';
import type { BuildSetup, BuildVariables } from '../context.ts';
import { confined, forbid } from '../step/confinement.ts';
import { refuseInPipeline } from '../step/grant.ts';
import { inBuildEnvironment } from './build-environment.ts';
import { logsByTrack, toSpec } from './command-spec.ts';

export interface PlacedCommand extends Command, Pick<CommandSpec, 'exchange'> {
  /** By default it runs in the build's container, if there is one. Null keeps it on the worker itself. */
  readonly container?: CommandSpec['container'] | null;
}

/** A command, where it runs, and where its output goes. */
export interface PreparedCommand {
  readonly worker: string;
  readonly spec: CommandSpec;
  readonly maxLogBytes: number;
  /** The name of the log for each track of the command's spool. */
  readonly logs: readonly string[];
}

/** A placeholder spec for following or stopping a command that the worker already has. */
export const ALREADY_SENT: CommandSpec = { command: { argv: [] }, workdir: '.', env: {} };

export function prepareCommand(
  { build, definition, configuration, policy, environment }: BuildSetup & BuildVariables,
  command: PlacedCommand,
  log: string,
): PreparedCommand {
  if (command.onMaster) refuseInPipeline(definition, 'run a command on the master');
  if (command.onMaster && policy.isConfined) forbid('run a command on the master');
  // What the build has set up is on its worker, and neither on the master nor in a service's container.
  const prepared = command.onMaster || command.container ? {} : environment;
  const { container = prepared.container && { ...prepared.container, action: 'exec' } } = command;
  const env = inBuildEnvironment(prepared, command.env ?? {});
  const spec = {
    ...toSpec({ ...command, env }, definition.builddir),
    ...(container && { container }),
    exchange: command.exchange,
  };
  confined(policy, spec.workdir);
  const logs = logsByTrack(command, log);
  if (command.exchange) logs[FIRST_LOGFILE_TRACK] = COMMANDS_LOG;
  return {
    worker: command.onMaster ? MASTER_WORKER : machineOf(build),
    spec,
    maxLogBytes: command.maxLogSize ?? configuration.farm.maxLogSize,
    logs,
  };
}

/** The parts of a command that must match for a replayed step to count as asking for the same command. */
export function identityOf({ worker, logs, spec }: PreparedCommand): unknown {
  // `written` is left out, because a command that an earlier release started was recorded without it.
  return [worker, logs, { ...spec, collect: spec.collect && { ...spec.collect, written: undefined } }];
}

/** Adds the fields that may change across a restart of the master, and that `identityOf` therefore leaves out. */
export function specToSend(
  secrets: BuildSecrets,
  spec: CommandSpec,
  { maxLogBytes }: CommandEffect,
): CommandSpec {
  return {
    ...spec,
    maxLogBytes,
    secrets: [...secrets.values, ...secrets.masks],
    withheld: secrets.sourceVariables,
  };
}

/** A command that was planned keeps the id under which the worker got it. */
export function commandId({ step, sequence, wasPlanned }: CommandEffect): string {
  return `${step}.${wasPlanned ? PLANNED : sequence}`;
}

/** The command id under which a worker tracks the processes that the steps of a workflow's job have left running. */
export function jobId(build: { readonly id: number }): string {
  return `job.${build.id}`;
}

/** When a command's `maxTime` will surely have ended it, if it starts no later than `start`. */
export function deadlineOf({ spec }: PreparedCommand, start: number | null): number | null {
  return start !== null && spec.maxTimeMs ? start + spec.maxTimeMs : null;
}
