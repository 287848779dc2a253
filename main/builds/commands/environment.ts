import type { Setting, SettingPart, ShellPart } from '../../../agent/protocol/commands.ts';
import type { Environment } from '../../model/farm.ts';

type Settings = Readonly<Record<string, Setting>>;

const PREPENDED = 'PYTHONPATH';

/** Matches a reference such as `${NAME}`, or `$${`, which is the escape for a literal `${`. */
const REFERENCE = /(\$\$\{|\$\{\w+\})/;

/** Only the author's text is searched for `${NAME}`, so a property cannot read the worker's variables. */
export function fillEnvironment(
  env: Environment,
  partsOf: (template: string) => ShellPart[],
): Record<string, Setting> {
  const itemOf = (template: string): SettingPart[] =>
    partsOf(template).flatMap((part) => (typeof part === 'string' ? withReferences(part) : part.value));
  return Object.fromEntries(
    Object.entries(env).map(([name, value]) => [
      name,
      value === null ? null : { items: [value].flat().map(itemOf) },
    ]),
  );
}

function withReferences(text: string): SettingPart[] {
  return text.split(REFERENCE).map((piece, index) => {
    if (index % 2 === 0) return piece;
    return piece === '$${' ? '${' : { variable: piece.slice(2, -1) };
  });
}

/**
 * Merges a command's variables with its builder's, and the command's take precedence. PYTHONPATH is joined instead:
 * the command's comes first, then the builder's, then the worker's.
 */
export function overlay(builder: Settings, command: Settings = {}): Record<string, Setting> {
  const settings = { ...builder, ...command };
  if (!settings[PREPENDED]) return settings;
  const inherited = builder[PREPENDED] === null ? [] : [[{ variable: PREPENDED }]];
  const items = [...itemsOf(command[PREPENDED]), ...itemsOf(builder[PREPENDED]), ...inherited];
  return { ...settings, [PREPENDED]: { items } };
}

function itemsOf(setting: Setting | undefined): SettingPart[][] {
  return typeof setting === 'string' ? [[setting]] : (setting?.items ?? []);
}
