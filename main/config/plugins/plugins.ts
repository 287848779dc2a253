import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import { explainIssue } from '../../errors/explain-issue.ts';
import { messageOf } from '../../errors/user-error.ts';
import { decode } from '../../files/encoding.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import * as pluginModule from '../../sdk/plugin.ts';
import type { Reader } from '../reading/reader.ts';
import { visitPluginFiles } from './plugin-files.ts';

const callable = z.custom<() => unknown>((value) => typeof value === 'function', 'expected a function');
const options = z.instanceof(z.ZodType, { error: 'expected a zod schema' });
const named = (entry: z.ZodType): z.ZodType => z.record(z.string(), entry).optional();

const pluginShape = z.strictObject(
  {
    steps: named(z.object({ options })),
    schedulers: named(z.object({ options, summary: callable, initialState: callable })),
    factories: named(z.object({ options, steps: callable })),
    changeSources: named(z.object({ options, poll: callable })),
    reporters: named(z.object({ options, summary: callable, open: callable })),
    workers: named(z.object({ options, address: callable, connect: callable })),
    functions: named(callable),
  },
  {
    error: (issue) =>
      issue.code === 'invalid_type' ? 'expected "export default definePlugin({ … })"' : undefined,
  },
);

/** Adds what the plugins define to the catalog. Each call evaluates their files afresh. */
export async function loadPlugins(
  reader: Reader,
  builtIns: Catalog,
  home: string,
  names: string[],
  onRead?: (file: string) => void,
): Promise<Catalog> {
  if (names.length === 0) return builtIns;
  const { createJiti } = await import('jiti');
  const base = join(home, 'farm.yaml');
  const jiti = createJiti(base, {
    moduleCache: false,
    fsCache: false,
    virtualModules: { 'headrace/plugin': pluginModule },
  });
  const { cache: keptByNode } = createRequire(base);
  let catalog = builtIns;
  for (const [index, name] of names.entries()) {
    try {
      const url = jiti.esmResolve(name, { try: true });
      const file = url ? fileURLToPath(url) : resolve(home, name);
      await visitPluginFiles(file, jiti, (each) => {
        onRead?.(each);
        if (each.endsWith('.json')) Reflect.deleteProperty(keptByNode, each);
      });
      if (!url)
        throw new Error(`there is no such file or package. A path starts at ${home}, and begins with "./"`);
      // Node would keep a JavaScript module for good, and does not know "headrace/plugin".
      const options = { filename: file, async: true, forceTranspile: true };
      const loaded = (await jiti.evalModule(decode(await readFile(file)).text, options)) as {
        default?: unknown;
      };
      // jiti makes up a default export where there is none.
      catalog = extend(catalog, Object.hasOwn(loaded, 'default') ? loaded.default : undefined);
    } catch (error) {
      const cause = messageOf(error).replace(/\nRequire stack:.*/s, '');
      reader.report(['plugins', index], `the plugin cannot be loaded: ${cause.replace(/\s*\n\s*/g, ' ')}`);
    }
  }
  return catalog;
}

function extend(catalog: Catalog, exported: unknown): Catalog {
  const issue = pluginShape.safeParse(exported, { error: explainIssue }).error?.issues[0];
  if (issue) throw new Error([issue.path.join('.'), issue.message].filter(Boolean).join(': '));
  const plugin = exported as pluginModule.Plugin;
  const merge = <Entry>(
    present: Record<string, Entry>,
    added: Record<string, Entry> = {},
  ): Record<string, Entry> => {
    const taken = Object.keys(added).find((name) => Object.hasOwn(present, name));
    if (taken) throw new Error(`"${taken}" is already defined. Give it another name`);
    return { ...present, ...added };
  };
  return {
    ...catalog,
    steps: merge(catalog.steps, plugin.steps),
    schedulers: merge(catalog.schedulers, plugin.schedulers),
    factories: merge(catalog.factories, plugin.factories),
    changeSources: merge(catalog.changeSources, plugin.changeSources),
    reporters: merge(catalog.reporters, plugin.reporters),
    workers: merge(catalog.workers, plugin.workers),
    functions: merge(catalog.functions, plugin.functions),
  };
}
