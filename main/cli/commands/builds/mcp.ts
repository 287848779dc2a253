import type { Command } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { connect, masterCommand } from '../../connect.ts';

export function addMcp(program: Command): void {
  const command = masterCommand(program, 'mcp', 'serve the farm to a coding agent, over stdio');

  command.action(async ({ token = process.env.HEADRACE_TOKEN }: { token?: string }) => {
    // An agent's settings often give a variable that is not set. That must not bring the owner's rights.
    if (token?.trim() === '')
      throw new UserError(
        'invalid',
        "The token is empty. Give one, or leave it out to act as the farm's owner.",
      );
    const { serveTools } = await import('../../mcp/server.ts');
    serveTools(() => connect(command));
  });
}
