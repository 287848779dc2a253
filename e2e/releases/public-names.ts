import { readFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type { Command } from 'commander';
import type { TestFarm } from '../support/farm.ts';
import { openApiNames } from './openapi-names.ts';
import { optionNames } from './option-names.ts';
import { compilePlugin } from './plugin-names.ts';

/** Each subject, such as a route, a type of step or a command, with the names that it offers. */
export type PublicNames = Map<string, Set<string>>;

/** All that users' files and programs may name, in the installation that a running farm uses. */
export async function publicNames(farm: TestFarm, { followsReferences = false } = {}): Promise<PublicNames> {
  const { createProgram } = await import(join(farm.installation, 'main', 'cli', 'program.ts'));
  const entries = [
    ...openApiNames(await farm.client.get('/openapi.json'), followsReferences),
    ...optionNames(await farm.list('/config/sections')),
    ...commandNames(createProgram({}, 'main.cjs'), ''),
    ...(await pluginNames(farm)),
  ];
  return new Map(
    entries.map(([subject, names]) => [
      subject,
      new Set(names.filter(Boolean).map((name) => name.replaceAll(' ', '%20'))),
    ]),
  );
}

function commandNames(command: Command, parent: string): [string, string[]][] {
  const name = parent + command.name();
  const names = [
    ...command.aliases().map((alias) => `alias:${alias}`),
    ...command.registeredArguments.map((_argument, index) => `argument:${index + 1}`),
    ...command.options.flatMap(({ short, long, argChoices = [] }) => [
      short,
      long,
      ...argChoices.map((choice) => `${long}=${choice}`),
    ]),
  ];
  return [[name, names], ...command.commands.flatMap((inner) => commandNames(inner, `${name} `))];
}

/** The path of the types is public too, since it stays in the tsconfig.json beside users' plugins. */
async function pluginNames(farm: TestFarm): Promise<[string, string[]][]> {
  await farm.cli('plugin', 'new', 'first');
  const folder = join(farm.home, 'plugins');
  const { compilerOptions } = JSON.parse(await readFile(join(folder, 'tsconfig.json'), 'utf8'));
  const [types] = compilerOptions.paths['headrace/plugin'];
  const { exports } = compilePlugin(join(folder, 'first.ts'), compilerOptions);
  return [...exports, ['plugin declarations', [relative(farm.installation, types)]]];
}

/** One line for each subject. A name is left out where a longer one implies it. */
export function formatNames(all: PublicNames): string {
  const lines = [...all].map(([subject, set]) => {
    const names = [...set];
    const isImplied = (name: string) =>
      names.some((other) => other.startsWith(name) && /^[.[:=]/.test(other.slice(name.length)));
    return [`${subject} |`, ...names.filter((name) => !isImplied(name))].join(' ');
  });
  return `${lines.join('\n')}\n`;
}

export function parseNames(text: string): PublicNames {
  const lines = text
    .trimEnd()
    .split('\n')
    .map((line) => line.split(' |'));
  return new Map(lines.map(([subject, names]) => [subject, new Set(names.split(' ').filter(Boolean))]));
}
