import type { Command } from 'commander';
import { entryName } from '../../../config/schema/entry-name.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import { FileVault } from '../../../secrets/file-vault.ts';
import { readBounded, toSecretValue } from '../../../secrets/secret-value.ts';
import type { Vault } from '../../../secrets/vault.ts';
import { homeOf } from '../../connect.ts';
import { askUnseen } from '../../terminal/prompts.ts';

export function addSecret(program: Command): void {
  const secret = program.command('secret').description("keep secrets in the farm's home");

  secret
    .command('set <name>')
    .description('store a secret, whose value is read from stdin or a hidden prompt')
    .action(async (name: string, _options, command: Command) => {
      const issue = entryName.safeParse(name).error?.issues[0];
      if (issue) throw new UserError('invalid', `"${name}" cannot name a secret: ${issue.message}.`);
      const bytes = process.stdin.isTTY
        ? Buffer.from(await askUnseen(`Value of ${name}: `))
        : await readBounded(process.stdin);
      await vaultOf(command).set(name, toSecretValue(name, bytes));
      console.log(`Stored. Use it as %(secret:${name})s.`);
    });

  secret
    .command('list')
    .description('print the names of the stored secrets')
    .option('--json', 'print JSON')
    .action(async ({ json }: { json?: boolean }, command: Command) => {
      const names = await vaultOf(command).names();
      if (json) console.log(JSON.stringify({ items: names.map((name) => ({ name })), next: null }));
      else for (const name of names) console.log(name);
    });

  secret
    .command('remove <name>')
    .description('delete a stored secret')
    .action(async (name: string, _options, command: Command) => {
      const vault = vaultOf(command);
      if (!(await vault.remove(name)))
        throw new UserError('missing', `In this home, ${noSuch('stored secret', name, await vault.names())}`);
    });
}

function vaultOf(command: Command): Vault {
  return new FileVault(homeOf(command).secrets);
}
