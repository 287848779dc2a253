import { Argument, type Command, Option } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { type Role, roles } from '../../../model/roles.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand, remoteCommand } from '../../connect.ts';
import { plain, print, relative, table } from '../../terminal/output.ts';
import { askUnseen } from '../../terminal/prompts.ts';

export function addUser(program: Command): void {
  const user = program.command('user').description('manage who may use the farm');

  readingCommand(user, 'list', 'list the users').action(async (_options, command: Command) => {
    const page = await (await connect(command)).get('/users');
    const rows = page.items.map(({ name, role, hasPassword, tokens }) => [
      name,
      role,
      hasPassword ? 'yes' : 'no',
      String(tokens.length),
    ]);
    print(command, page, () =>
      table(['user', 'role', 'password', 'tokens'], rows, 'No users. Add one with "headrace user add NAME".'),
    );
  });

  remoteCommand(user, 'add <name>', 'add a user, with a password from stdin or a hidden prompt')
    .addOption(roleOption('what the user may do').default('view'))
    .option('--no-password', 'create the user with no password, for a hook or a tool that uses only tokens')
    .action(async (name: string, options: { role: Role; password: boolean }, command: Command) => {
      const client = await connect(command);
      const password = options.password ? await askNewPassword(name) : undefined;
      await client.post('/users', { name, role: options.role, password });
      const next = options.password ? '' : ` Give it a token with "headrace user token add ${name}".`;
      console.log(`Added ${name}, with the role ${options.role}.${next}`);
    });

  remoteCommand(user, 'role <name>', "change a user's role")
    .addArgument(new Argument('<role>').choices(roles))
    .action(async (name: string, role: Role, _options, command: Command) => {
      const client = await connect(command);
      await client.post('/users/:name/role', { role }, { params: { name } });
      console.log(`${name} now has the role ${role}.`);
    });

  remoteCommand(user, 'password <name>', "set a user's password, and sign their browsers out").action(
    async (name: string, _options, command: Command) => {
      const client = await connect(command);
      await client.get('/users/:name', { params: { name } });
      const password = await askNewPassword(name);
      await client.post('/users/:name/password', { password }, { params: { name } });
      console.log(`${name} has a new password.`);
    },
  );

  remoteCommand(user, 'remove <name>', 'remove a user, with their tokens and sessions').action(
    async (name: string, _options, command: Command) => {
      await (await connect(command)).delete('/users/:name', { params: { name } });
      console.log(`Removed ${name}.`);
    },
  );

  addTokens(user.command('token').description("manage a user's tokens; with no name, your own"));

  readingCommand(program, 'whoami', 'show the user and the role that you are signed in with').action(
    async (_options, command: Command) => {
      const me = await (await connect(command)).get('/me');
      print(command, me, () => `${plain(me.name)}, with the role ${me.role}`);
    },
  );
}

function addTokens(token: Command): void {
  readingCommand(token, 'add [name]', 'make a token, and print it once')
    .option('--label <text>', 'what the token is for', 'command line')
    .addOption(roleOption('give the token a lower role than its user has'))
    .action(
      async (name: string | undefined, { label, role }: { label: string; role?: Role }, command: Command) => {
        const client = await connect(command);
        const made = await (name === undefined
          ? client.post('/me/tokens', { label, role })
          : client.post('/users/:name/tokens', { label, role }, { params: { name } }));
        print(command, made, () => made.token);
      },
    );

  readingCommand(token, 'list [name]', 'list the tokens').action(
    async (name: string | undefined, _options, command: Command) => {
      const client = await connect(command);
      const items =
        name === undefined
          ? (await client.get('/me/tokens')).items
          : (await client.get('/users/:name', { params: { name } })).tokens;
      const rows = items.map(({ id, label, role, createdAt, usedAt }) => [
        String(id),
        plain(label),
        role,
        relative(createdAt),
        relative(usedAt) || 'never',
      ]);
      print(command, { items, next: null }, () =>
        table(['id', 'label', 'role', 'made', 'used'], rows, 'No tokens.'),
      );
    },
  );

  remoteCommand(token, 'revoke', 'revoke a token, and close the connections that use it')
    .argument('<id>', 'as "list" shows it', wholeNumber)
    .argument('[name]')
    .action(async (id: number, name: string | undefined, _options, command: Command) => {
      const client = await connect(command);
      if (name === undefined) await client.delete('/me/tokens/:id', { params: { id } });
      else await client.delete('/users/:name/tokens/:id', { params: { name, id } });
      console.log(`Revoked token ${id}.`);
    });
}

function roleOption(description: string): Option {
  return new Option('--role <role>', description).choices(roles);
}

async function askNewPassword(name: string): Promise<string> {
  const password = await askUnseen(`New password of ${name}: `);
  if (process.stdin.isTTY && password !== (await askUnseen('Again: ')))
    throw new UserError('invalid', 'The two passwords differ. Nothing was changed.');
  return password;
}
