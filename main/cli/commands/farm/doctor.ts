import { styleText } from 'node:util';
import type { Command } from 'commander';
import { homeOf } from '../../connect.ts';
import { loadConfig } from '../../load-config.ts';
import { plain, print, table } from '../../terminal/output.ts';

const COLOURS = { ok: 'green', warning: 'yellow', fault: 'red' } as const;

export function addDoctor(program: Command): void {
  const command = program
    .command('doctor')
    .description('check the database, artifacts, disk, git, configuration, workers and backup')
    .option('--json', 'print JSON');
  command.action(async () => {
    const { diagnose } = await import('../../../upkeep/doctor.ts');
    const home = homeOf(command);
    const findings = await diagnose(home, await loadConfig(home.config));
    const ok = findings.every(({ status }) => status !== 'fault');
    const rows = findings.flatMap(({ check: name, status, text }) =>
      text
        .split('\n')
        .map((line, index) => [
          ...(index ? ['', ''] : [name, styleText(COLOURS[status], status)]),
          plain(line),
        ]),
    );
    print(command, { ok, findings }, () => table(['check', 'status', ''], rows, ''));
    if (!ok) process.exitCode = 1;
  });
}
