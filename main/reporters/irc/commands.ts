import { noSuch } from '../../errors/nearest-name.ts';
import { asSentence, UserError } from '../../errors/user-error.ts';
import { version } from '../../files/installation.ts';
import { buildCommands } from './build-commands.ts';
import { channelCommands } from './channel-commands.ts';
import type { Command, Conversation } from './conversation.ts';

const aboutItself: Record<string, Command> = {
  help: {
    usage: 'help [COMMAND]',
    help: 'Describes a command. "help commands" lists them.',
    run(rest, conversation) {
      const [name = ''] = rest.split(/\s/);
      if (name === '' || name === 'commands') return listCommands(conversation);
      const { usage, help } = commandNamed(name);
      return [`${usage} - ${help}`];
    },
  },
  commands: {
    usage: 'commands',
    help: 'Lists the commands.',
    run: (_rest, conversation) => listCommands(conversation),
  },
  source: {
    usage: 'source',
    help: "Gives the address of the farm's pages, and of the project's.",
    run(_rest, conversation) {
      const { name, url } = conversation.farm().project;
      return [
        `The builds of ${name} are at ${conversation.controls.url()}${url ? ` and its home page is ${url}` : ''}`,
      ];
    },
  },
  version: { usage: 'version', help: 'Gives the version of Headrace.', run: () => [`Headrace ${version}`] },
};

const COMMANDS = new Map(Object.entries({ ...buildCommands, ...channelCommands, ...aboutItself }));

/** Does what somebody said, and gives the lines of the answer. */
export async function answer(said: string, conversation: Conversation): Promise<string[]> {
  const [, name = 'help', rest = ''] = /^(\S+)\s*(.*)$/s.exec(said.trim()) ?? [];
  try {
    return await commandNamed(name).run(rest, conversation);
  } catch (error) {
    if (error instanceof UserError) return [asSentence(error.message)];
    throw error;
  }
}

function commandNamed(name: string): Command {
  const command = COMMANDS.get(name.toLowerCase());
  if (!command)
    throw new UserError('missing', noSuch('command', name, new Set(['help', ...COMMANDS.keys()])));
  return command;
}

function listCommands({ options }: Conversation): string[] {
  const names = [...COMMANDS.keys()].filter(
    (name) => options.allowForce || (name !== 'force' && name !== 'stop'),
  );
  return [`Commands: ${names.join(', ')}. Say "help COMMAND" for more.`];
}
