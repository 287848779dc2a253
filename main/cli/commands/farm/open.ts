import { spawn } from 'node:child_process';
import type { Command } from 'commander';
import { connect, remoteCommand } from '../../connect.ts';
import { openerOf } from '../../terminal/browser.ts';

export function addOpen(program: Command): void {
  const command = remoteCommand(program, 'open', 'open the UI in a browser, signed in by a one-time link');
  command.option('--print', 'only print the link').action(async ({ print }: { print?: boolean }) => {
    const url = await (await connect(command)).signInLink('/');
    console.log(url);
    if (print || !process.stdout.isTTY) return;
    const { program: opener, args, env } = openerOf(url, process.platform, process.env);
    // Where there is no browser, the printed link is all that is needed.
    spawn(opener, args, { env, detached: true, stdio: 'ignore' })
      .on('error', () => undefined)
      .unref();
  });
}
