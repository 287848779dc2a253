import assert from 'node:assert/strict';
import type { ConfigError } from '../../../main/model/views/farm/farm.ts';
import type { ConfigOutline, ConfigText, EditPreview } from '../../../main/model/views/farm/config.ts';
import type { TestFarm } from '../../support/farm.ts';

export async function errorsIn({ client }: TestFarm, text: string): Promise<ConfigError[]> {
  return (await client.post<{ items: ConfigError[] }>('/config/check', { text })).items;
}

/** Does what the screens do with a valid text: checks and saves it, renames the builder `b0`, and reloads. */
export async function saveAndEdit(farm: TestFarm, text: string): Promise<void> {
  const { client } = farm;
  assert.deepEqual(await errorsIn(farm, text), []);
  await client.post('/config/text', { ...(await client.get<ConfigText>('/config/text')), text });

  const { entries } = await client.get<ConfigOutline>('/config/entries');
  const { section, name, value, version } = entries.find((entry) => entry.name === 'b0');
  const edit = {
    section,
    name: 'renamed',
    value: { ...(value as object), priority: 1 },
    replaces: { name, version },
  };
  const { errors, refusal, after } = await client.post<EditPreview>('/config/edits/preview', edit);
  assert.deepEqual({ errors, refusal }, { errors: [], refusal: null });
  await client.post('/config/edits', edit);
  await client.post('/config/reload');
  assert.match(after, /^ {2}renamed:$/m);
  assert.equal((await client.get<ConfigText>('/config/text')).text, after);
}
