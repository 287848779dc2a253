import type { Command, Option } from 'commander';
import { createProgram } from '../../main/cli/program.ts';
import { installationAt } from '../../main/files/installation.ts';
import { ROOT } from '../support/farm.ts';
import { code, prose, table } from './markdown.ts';

const REMOTE = ['--master', '--token', '--username'];

export function commandsPage(): string {
  const program = createProgram(installationAt(ROOT), 'main.cjs');
  const status = program.commands.find((command) => command.name() === 'status');
  const groups = Map.groupBy(program.commands, (command) => command.helpGroup());
  return [
    '# Commands',
    'This page lists every command of `headrace`. [The command line](../app/cli.md) explains how to use them.',
    "`npm run reference` generates this page from the commands' definitions. Every command takes these options:",
    optionsTable(program.options),
    'A command that talks to a master also takes these options:',
    optionsTable(status.options.filter(({ long }) => REMOTE.includes(long))),
    ...[...groups].flatMap(([heading, commands]) => [
      `## ${heading.replace(':', '')}`,
      ...commands.flatMap((command) => describe(command, '')),
    ]),
  ].join('\n\n');
}

function describe(command: Command, parent: string): string[] {
  const help = command.createHelp();
  const name = parent + command.name();
  const subcommands = help.visibleCommands(command).filter((each) => each.name() !== 'help');
  if (subcommands.length > 0) return subcommands.flatMap((each) => describe(each, `${name} `));

  const words = command.registeredArguments.map((argument) => {
    const word = argument.name().toUpperCase() + (argument.variadic ? '...' : '');
    return argument.required ? word : `[${word}]`;
  });
  const isRemote = REMOTE.every((flag) => command.options.some(({ long }) => long === flag));
  const own = command.options.filter(({ long, hidden }) => !hidden && !(isRemote && REMOTE.includes(long)));
  const aliases = command.aliases().map((alias) => ` Its alias is ${code(alias)}.`);
  return [
    `### ${code([name, ...words].join(' '))}`,
    sentence(command.description()) + aliases.join('') + (isRemote ? ' It talks to a master.' : ''),
    ...(own.length > 0 ? [optionsTable(own)] : []),
  ];
}

function optionsTable(options: readonly Option[]): string {
  const rows = options.map(({ flags, description, argChoices, defaultValue, mandatory }) => {
    const notes = [
      description && sentence(description),
      mandatory && 'Required.',
      argChoices && `One of ${argChoices.map(code).join(', ')}.`,
      ['string', 'number'].includes(typeof defaultValue) && `By default ${code(String(defaultValue))}.`,
    ];
    return [code(flags), notes.filter(Boolean).join(' ')];
  });
  return table(['Option', 'Meaning'], rows);
}

function sentence(text: string): string {
  return `${prose(text.replace(/^[a-z](?=[a-z]*\b(?![.:]\w))/, (letter) => letter.toUpperCase()))}.`;
}
