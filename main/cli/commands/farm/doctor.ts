import { styleText } from 'node:util';
import type { Command } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { homeOf, readingCommand } from '../../connect.ts';
import { loadConfig } from '../../load-config.ts';
import { plain, print, table } from '../../terminal/output.ts';
import { runSelfTest } from '../workers/self-test.ts';

/** `fault` is the value that `--json` has always printed, so only the table calls it an error. */
const STATUSES = {
  ok: { label: 'ok', colour: 'green' },
  warning: { label: 'warning', colour: 'yellow' },
  fault: { label: 'error', colour: 'red' },
} as const;

export function addDoctor(program: Command): void {
  const command = readingCommand(
    program,
    'doctor',
    'check the database, artifacts, disk, git, configuration, workers and backup',
  ).option('--worker <name>', 'run a self-test on that worker instead, and print a report for a bug ticket');
  command.action(async ({ worker, master }: { worker?: string; master?: string }) => {
    if (worker !== undefined) return runSelfTest(command, worker);
    if (master !== undefined)
      throw new UserError(
        'invalid',
        "--master goes with --worker. To check a farm's home, run this on its machine.",
      );
    const { diagnose } = await import('../../../upkeep/doctor.ts');
    const home = homeOf(command);
    const findings = await diagnose(home, await loadConfig(home.config));
    const ok = findings.every(({ status }) => status !== 'fault');
    const rows = findings.flatMap(({ check: name, status, text }) =>
      text
        .split('\n')
        .map((line, index) => [
          ...(index ? ['', ''] : [name, styleText(STATUSES[status].colour, STATUSES[status].label)]),
          plain(line),
        ]),
    );
    print(command, { ok, findings }, () => table(['check', 'status', ''], rows, ''));
    if (!ok) process.exitCode = 1;
  });
}
