import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { builtIns } from '../../main/built-ins.ts';
import { loadText } from '../../main/config/load.ts';
import { findHome } from '../../main/files/home.ts';
import { read } from '../../main/pipelines/pipeline.fixture.ts';
import { FileVault } from '../../main/secrets/file-vault.ts';
import { newFarm } from '../support/farm-fixture.ts';
import { pages } from './pages.ts';

const ANOTHER_PROGRAM = /^scrape_configs:/;

/** A plugin that an example names is the code that comes last before it. */
const examples = [...pages].flatMap(([page, text]) => {
  const blocks = [...text.matchAll(/^( *)```(\w+)\n(.*?)^\1```/gms)].map(([, indent, language, body]) => ({
    language,
    body: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
  }));
  return blocks.flatMap(({ language, body }, position) => {
    if (language !== 'yaml' || ANOTHER_PROGRAM.test(body)) return [];
    const plugin = blocks.slice(0, position).findLast((block) => block.language === 'ts')?.body;
    return { name: `block ${position + 1} of ${page}`, yaml: body, plugin };
  });
});

/** An excerpt may take the worker `here` and the builders `full` and `linux` for granted. */
function completed(yaml: string): string {
  const written = parse(yaml);
  const steps = Array.isArray(written) ? written : written.steps;
  const builder = { workers: ['here'], steps: steps ?? [{ command: 'make' }] };
  const [workers, builders] = [{ here: { type: 'local' } }, { full: builder, linux: builder }];
  if (steps) return stringify({ workers, builders });
  if (written.schedulers && !written.builders) return yaml + stringify({ workers, builders });
  return written.builders && !written.workers ? yaml + stringify({ workers }) : yaml;
}

const isPipeline = ({ yaml }: { yaml: string }): boolean => yaml.startsWith('# .headrace.yaml');

test.each(examples.filter(isPipeline))('$name is a pipeline with no error', async ({ yaml }) => {
  expect((await read(yaml)).errors).toEqual([]);
});

test.each(examples.filter((example) => !isPipeline(example)))(
  '$name passes checkconfig with no warning',
  async ({ yaml, plugin }) => {
    const farm = await newFarm();
    await farm.write('farm.yaml', yaml);
    for (const file of parse(yaml).plugins ?? []) await farm.write(file, plugin);
    // As "headrace secret set" would have.
    const vault = new FileVault(findHome(farm.home).secrets);
    for (const [, name] of yaml.matchAll(/%\(secret:([\w-]+)\)s/g)) {
      if (!parse(yaml).secrets?.[name]) await vault.set(name, 'a value');
    }
    const loaded = await loadText(join(farm.home, 'farm.yaml'), completed(yaml), builtIns);
    expect(loaded.ok ? await loaded.warnings() : loaded.errors).toEqual([]);
  },
);
