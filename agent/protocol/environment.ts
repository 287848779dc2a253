import type { CommandSpec, Setting } from './commands.ts';

interface Conventions {
  /** Between the items of a list such as PATH. */
  delimiter: string;
  /** Says which names are the same. */
  identity(name: string): string;
}

export const POSIX: Conventions = { delimiter: ':', identity: (name) => name };
export const WINDOWS: Conventions = { delimiter: ';', identity: (name) => name.toUpperCase() };

/** Makes the app's runtime act as Node. A step that inherited it could not start an Electron app. */
const AGENT_ONLY = 'ELECTRON_RUN_AS_NODE';

/** OpenSSH for Windows describes a session's input and output in it. `ssh.exe` would take them for its own, and hang. */
export const SSHD_DESCRIPTORS = 'c28fc6f98a2c44abbbd89d6a3037d0d9_POSIX_FD_STATE';

/** Lays a command's variables over the agent's own. */
export function environmentOf(
  inherited: Readonly<Record<string, string | undefined>>,
  { env, withheld = [] }: Pick<CommandSpec, 'env' | 'withheld'>,
  conventions: Conventions,
): Record<string, string> {
  const variables = new Map<string, [string, string]>();
  const set = (name: string, value: string | null | undefined): void => {
    if (typeof value === 'string') variables.set(conventions.identity(name), [name, value]);
    else variables.delete(conventions.identity(name));
  };
  const valueOf = (name: string): string => variables.get(conventions.identity(name))?.[1] ?? '';
  const expand = (setting: Setting): string | null =>
    setting === null || typeof setting === 'string'
      ? setting
      : setting.items
          .map((item) =>
            item.map((part) => (typeof part === 'string' ? part : valueOf(part.variable))).join(''),
          )
          // In a search path an empty item would mean the current folder.
          .filter(Boolean)
          .join(conventions.delimiter);

  for (const [name, value] of Object.entries(inherited)) set(name, value);
  for (const name of [AGENT_ONLY, SSHD_DESCRIPTORS, ...withheld]) set(name, null);
  // All are expanded before any is set, so their order does not matter.
  const expanded = Object.entries(env).map(([name, setting]) => [name, expand(setting)] as const);
  for (const [name, value] of expanded) set(name, value);
  return Object.fromEntries(variables.values());
}
