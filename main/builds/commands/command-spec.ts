import { posix } from 'node:path';
import type { CommandEnd, CommandSpec } from '../../../agent/protocol/commands.ts';
import { shellQuote } from '../../../agent/protocol/shell-quote.ts';
import { FILES_TRACK, FIRST_LOGFILE_TRACK, OUTPUT_TRACK } from '../../../agent/protocol/spool-records.ts';
import { UserError } from '../../errors/user-error.ts';
import { joinParts } from '../../model/template.ts';
import { toFileSearch } from '../../patterns/globs.ts';
import { checkLogfileNames } from '../../sdk/log-names.ts';
import type { Command, CommandOutcome } from '../../sdk/step.ts';
import { FILES_LOG } from '../../store/logs/logs.ts';
import { inWords } from '../../text/durations.ts';
import { Interruption, LostCommand } from '../interruption.ts';

const DEFAULT_TIMEOUT_SECONDS = 1200;

/** Resolves a path on the worker against the builder's folder. An absolute path is returned as it is. */
export function inBuilddir(builddir: string, path: string): string {
  return /^([/\\]|[a-z]:[/\\])/i.test(path) ? path : posix.join(builddir, path);
}

export function toSpec(wanted: Command, builddir: string): CommandSpec {
  const { command, stdinFile, timeout = DEFAULT_TIMEOUT_SECONDS, maxTime } = wanted;
  const [root, usualWorkdir] = wanted.onMaster ? ['.', '.'] : [builddir, 'build'];
  const wants = { stdout: wanted.wantStdout, stderr: wanted.wantStderr };
  return {
    command:
      typeof command === 'string'
        ? { shell: [command] }
        : 'length' in command
          ? { argv: [...command] }
          : command,
    workdir: inBuilddir(root, wanted.workdir ?? usualWorkdir),
    env: { ...wanted.env },
    stdinFile: stdinFile && inBuilddir(root, stdinFile),
    stdinText: wanted.stdinText,
    timeoutMs: timeout ? Math.ceil(timeout * 1000) : undefined,
    maxTimeMs: maxTime ? Math.ceil(maxTime * 1000) : undefined,
    logEnviron: wanted.logEnviron,
    usePty: wanted.usePty,
    discard: (['stdout', 'stderr'] as const).filter((stream) => wants[stream] === false),
    logfiles: Object.values(wanted.logfiles ?? {}),
    collect: wanted.collect?.length
      ? { ...toFileSearch(wanted.collect), takesUntouched: wanted.collectsUntouched }
      : undefined,
  };
}

/** The log that each track of a command's spool goes to. */
export function logsByTrack({ logfiles = {} }: Command, outputLog: string): string[] {
  const names = Object.keys(logfiles);
  const error = checkLogfileNames(names);
  if (error) throw new UserError('invalid', `In this step, ${error}.`);
  const logs: string[] = [];
  logs[OUTPUT_TRACK] = outputLog;
  logs[FILES_TRACK] = FILES_LOG;
  logs.splice(FIRST_LOGFILE_TRACK, 0, ...names);
  return logs;
}

/** A command as a person would type it in a shell. */
export function displayCommand({ exchange, ...spec }: CommandSpec): string {
  const { command } = spec;
  if (exchange?.script) return `${exchange.script.text.trim()}\n  by ${displayCommand(spec)}`;
  if ('shell' in command) return joinParts(command.shell).trimEnd();
  return command.argv.map((word) => (/^[\w%+,./:=@-]+$/.test(word) ? word : shellQuote(word))).join(' ');
}

export function describeEnd(end: CommandEnd, spec: CommandSpec, worker: string): string {
  switch (end.kind) {
    case 'exited':
      return `exit code ${end.code}`;
    case 'killed':
      return `killed by ${end.signal}`;
    case 'timeout':
      return `ended after ${inWords(spec.timeoutMs ?? 0)} without output (timeout)`;
    case 'maxTime':
      return `ended after running for ${inWords(spec.maxTimeMs ?? 0)} (maxTime)`;
    case 'skipped':
    case 'stopped':
      return 'stopped';
    case 'unstartable':
      return `cannot start on worker ${worker}: ${end.reason}`;
    case 'diskFull':
      return `the disk of worker ${worker} is full, at ${end.folder}`;
    case 'lost':
      return `worker ${worker} lost the command, because it rebooted or its agent was killed`;
  }
}

/** What a step learns of its command's end. `how` is that end in words, from `describeEnd`. */
export function outcomeOf(end: CommandEnd, command: Command, how: string): Omit<CommandOutcome, 'files'> {
  if (end.kind === 'lost' || end.kind === 'diskFull') throw new LostCommand(how);
  if (end.kind === 'stopped' || end.kind === 'skipped') throw new Interruption('cancelled', how);
  const exitCode = end.kind === 'exited' ? end.code : null;
  const decoded = exitCode === null ? undefined : command.decodeRC?.[exitCode];
  const result = decoded ?? (exitCode === 0 ? 'success' : 'failure');
  const text = [command.descriptionDone, result !== 'success' && how].filter(Boolean).join(': ');
  return { result, text, exitCode };
}
