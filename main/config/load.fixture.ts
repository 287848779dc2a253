import { builtIns } from '../built-ins.ts';
import type { Farm } from '../model/farm.ts';
import { InvalidConfig } from './invalid-config.ts';
import { loadText } from './load.ts';

export async function farmOf(text: string): Promise<Farm> {
  const loaded = await loadText('farm.yaml', text, builtIns);
  if (!loaded.ok) throw new InvalidConfig(loaded.errors);
  return loaded.configuration.farm;
}

/** Each as `checkconfig` prints it, without the file's name. */
export async function errorsOf(text: string): Promise<string[]> {
  const loaded = await loadText('farm.yaml', text, builtIns);
  return loaded.ok ? [] : new InvalidConfig(loaded.errors).message.replaceAll('farm.yaml:', '').split('\n');
}
