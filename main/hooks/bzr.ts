import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf, UserError } from '../errors/user-error.ts';
import { BZR_HOOKS_FILE, BZR_PLUGIN } from './bzr-plugin.ts';
import { exists, readIfPresent, replaceFile } from './files.ts';
import { runTool } from './run-tool.ts';
import { MARK } from './script.ts';
import type { HookSystem } from './system.ts';

const described = z.array(
  z.object({
    who: z.string(),
    revision: z.string(),
    branch: z.string().nullable(),
    files: z.array(z.string()),
    comments: z.string(),
    seconds: z.number(),
  }),
);

/** Bzr's hooks are plugins, which belong to a user and not to a branch. */
export const bzr: HookSystem = {
  isRoot: (folder) => exists(join(folder, '.bzr')),
  privateFolder: (root) => Promise.resolve(join(root, '.bzr')),

  async install(root, launch) {
    const { folder, plugin, list, hooks } = await readPlugin();
    if ((await exists(plugin)) && !(await readIfPresent(plugin)).startsWith(MARK))
      throw new UserError('conflict', `${plugin} is a plugin of yours. Rename it, and try again.`);
    await mkdir(folder, { recursive: true });
    await replaceFile(list, JSON.stringify({ ...hooks, [root]: launch }, null, 2), 0o666);
    await replaceFile(plugin, BZR_PLUGIN, 0o666);
    return [`Wrote the plugin ${plugin}, and listed ${root} in ${list}.`];
  },

  async remove(root) {
    const { plugin, list, hooks } = await readPlugin();
    const { [root]: removed, ...others } = hooks;
    if (!removed) return [];
    if (Object.keys(others).length > 0) {
      await replaceFile(list, JSON.stringify(others, null, 2), 0o666);
      return [`Took ${root} out of ${list}.`];
    }
    for (const file of [plugin, list]) await rm(file, { force: true });
    return [`Deleted ${plugin} and ${list}.`];
  },

  async commits({ readInput }) {
    return described
      .parse(JSON.parse(await readInput()))
      .map(({ seconds, ...commit }) => ({ ...commit, when: new Date(seconds * 1000).toISOString() }));
  },
};

async function readPlugin(): Promise<{
  folder: string;
  plugin: string;
  list: string;
  hooks: Record<string, unknown>;
}> {
  const version = await runTool('brz', ['version'], { LANGUAGE: 'en' });
  const settings = /^\s*Breezy configuration: (.+)/m.exec(version)?.[1];
  if (!settings) throw new UserError('failed', '"brz version" does not say where its configuration is.');
  const folder = join(settings, 'plugins');
  const list = join(folder, BZR_HOOKS_FILE);
  try {
    const listed: unknown = (await exists(list)) ? JSON.parse(await readFile(list, 'utf8')) : {};
    const hooks = z.record(z.string(), z.unknown()).parse(listed);
    return { folder, plugin: join(folder, 'headrace.py'), list, hooks };
  } catch (error) {
    throw new UserError('failed', `${list} cannot be read: ${messageOf(error)}. Correct it, or delete it.`);
  }
}
