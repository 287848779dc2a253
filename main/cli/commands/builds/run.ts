import type { Command } from 'commander';
import { collect } from '../../arguments.ts';
import { remoteCommand } from '../../connect.ts';
import type { RunOptions } from '../../run/run-command.ts';

export function addRun(program: Command): void {
  const command = remoteCommand(program, 'run', 'run a command on a worker, in a copy of this folder')
    .usage('[options] -- <command...>')
    .argument('<command...>', 'a program and its arguments, or one line for the shell')
    .option('--worker <name>', 'the worker (default: the one that this folder last ran on, or else any)')
    .option('--requires <label>', 'a label that the worker must have; may be repeated', collect)
    .option('--get <glob>', 'files to bring back afterwards; may be repeated', collect)
    .option('--clean', 'first delete the files that earlier runs left on the worker');

  command.action(async (words: string[], options: RunOptions) => {
    const { runCommand } = await import('../../run/run-command.ts');
    process.exitCode = await runCommand(command, words, options);
  });
}
