import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import { UserError } from '../../../errors/user-error.ts';
import { readContact } from '../../../files/home.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { isFailure } from '../../../model/result.ts';
import type { BuildReference } from '../../../model/views/fields.ts';
import type { ShellTarget, ShellView } from '../../../model/views/builds/shell.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, homeOf, remoteCommand } from '../../connect.ts';
import { buildsNumbered } from '../../matrix.ts';
import { plain } from '../../terminal/output.ts';

export function addShell(program: Command): void {
  const command = remoteCommand(program, 'shell', "open a shell in a build's folder, with its environment")
    .argument('<builder>')
    .argument('<number>', 'the build', wholeNumber)
    .argument('[command...]', 'after "--": a program to run in place of the shell, and its arguments')
    .option(
      '--step <name>',
      'the step whose working folder and environment to use (default: the failed step, or else the last step)',
    );

  command.action(async (name: string, number: number, argv: string[], { step }: { step?: string }) => {
    const client = await connect(command);
    const { builder } = await buildToEnter(client, name, number);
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

/** A shell opens in one folder, so for a matrix this picks the build that failed. */
async function buildToEnter(client: Client, name: string, number: number): Promise<BuildReference> {
  const builds = await buildsNumbered(client, name, number);
  const failed: BuildReference[] = [];
  for (const build of builds) {
    const { result } = await client.briefBuild(build);
    if (result !== null && isFailure(result)) failed.push(build);
  }
  const candidates = failed.length > 0 ? failed : builds;
  const [only, ...others] = candidates;
  if (only && others.length === 0) return only;
  const names = candidates.map(({ builder }) => builder).join(', ');
  throw new UserError('invalid', `A shell opens in one build of the matrix. Name its builder: ${names}.`);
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
