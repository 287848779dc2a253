import type { Command } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { readContact } from '../../../files/home.ts';
import { buildLabel } from '../../../model/build-label.ts';
import type { ShellTarget, ShellView } from '../../../model/views/shell.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, homeOf, remoteCommand } from '../../connect.ts';
import { plain } from '../../terminal/output.ts';

export function addShell(program: Command): void {
  const command = remoteCommand(program, 'shell', "open a shell in a build's folder, with its environment")
    .argument('<builder>')
    .argument('<number>', 'the build', wholeNumber)
    .argument('[command...]', 'after "--": a program to run in place of the shell, and its arguments')
    .option('--step <name>', 'whose workdir and env to take (default: the failed step, else the last)');

  command.action(async (builder: string, number: number, argv: string[], { step }: { step?: string }) => {
    const client = await connect(command);
    const shell = await client.get('/builders/:name/builds/:number/shell', {
      params: { name: builder, number },
      query: { step },
    });
    const isOwn = (await readContact(homeOf(command)))?.url === client.url;
    const target = isOwn ? shell.entrance : remoteTarget(shell);

    const greeting =
      argv.length === 0 &&
      `${buildLabel({ builder, number })}, step ${shell.step}: ${shell.worker}:${shell.folder}`;
    const route =
      !isOwn && target.type === 'ssh' && `Connecting to ${target.destination} with your own keys.`;
    for (const line of [greeting, route, ...caveats(shell, step)]) if (line) console.error(plain(line));
    const { enter } = await import('../../shell/enter.ts');
    process.exitCode = await enter({ ...shell, entrance: target }, argv);
  });
}

/** The shell target for a remote master, whose files are not here and which must not choose what runs here. */
function remoteTarget({ worker, entrance }: ShellView): ShellTarget {
  if (entrance.type === 'ssh')
    return { type: 'ssh', destination: entrance.destination, hostKey: entrance.hostKey };
  throw new UserError(
    'conflict',
    `"${plain(worker)}" can be reached only from its master's machine. Run this there, with the farm's --home in place of --master.`,
  );
}

function caveats({ step, secrets, laterUse }: ShellView, wanted: string | undefined): string[] {
  const lines: string[] = [];
  if (wanted !== undefined && wanted !== step)
    lines.push(`"${wanted}" has run no command on the worker, so this is where "${step}" ran.`);
  if (secrets.length > 0) lines.push(`Left out, as secret: ${secrets.join(', ')}.`);
  if (laterUse) {
    const later = laterUse.build ? buildLabel(laterUse.build) : 'a later build';
    lines.push(
      laterUse.isRunning
        ? `Warning: ${later} is using this folder now. What you change there may spoil it.`
        : `Warning: ${later} has used this folder since, so its files may not be this build's.`,
    );
  }
  return lines;
}
