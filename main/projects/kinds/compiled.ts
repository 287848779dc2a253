import { satisfies } from '../../../agent/protocol/tool-versions.ts';
import type { ProjectFiles, Recipe } from './kind.ts';

/** The `ctest` command of the cmake factory needs this version. */
const OLDEST_CMAKE = '3.21';
const MAX_FILES_SEARCHED = 30;

export async function cargoRecipe(files: ProjectFiles): Promise<Recipe> {
  const factory = { type: 'cargo' };
  const toolchain = (await files.read('rust-toolchain')) || (await files.read('rust-toolchain.toml'));
  const pinned = /^(?:channel *= *["'])?(\d+\.\d+)/m.exec(toolchain)?.[1];
  if (pinned) return { factory, tools: { rust: pinned } };
  // Only rustup has channels such as nightly, and `tools` would bypass it.
  if (toolchain) return { factory };
  const oldest = /^rust-version *= *["'](\d+\.\d+)/m.exec(await files.read('Cargo.toml'))?.[1];
  return { factory, ...(oldest && { tools: { rust: `>=${oldest}` } }) };
}

export async function goRecipe(files: ProjectFiles): Promise<Recipe> {
  const oldest = /^go (\d+(?:\.\d+){1,2})/m.exec(await files.read('go.mod'))?.[1];
  return { factory: { type: 'go' }, ...(oldest && { tools: { go: `>=${oldest}` } }) };
}

export async function cmakeRecipe(files: ProjectFiles): Promise<Recipe> {
  const [, oldest = OLDEST_CMAKE] =
    /cmake_minimum_required\s*\(\s*VERSION\s+(\d+\.\d+)/i.exec(await files.read('CMakeLists.txt')) ?? [];
  const isBelow = (version: string): boolean => satisfies(oldest, [{ operator: '<', version }]);
  return {
    tools: { cmake: `>=${isBelow(OLDEST_CMAKE) ? OLDEST_CMAKE : oldest}` },
    factory: {
      type: 'cmake',
      // CMake 4 refuses a project that is written for a version before 3.5.
      configureFlags: isBelow('3.5') ? ['-DCMAKE_POLICY_VERSION_MINIMUM=3.5'] : [],
    },
  };
}

export async function mesonRecipe(files: ProjectFiles): Promise<Recipe> {
  return {
    tools: { meson: '*' },
    factory: { type: 'meson', test: await mayHaveMesonTests(files) },
  };
}

export async function makeRecipe(files: ProjectFiles, makefile: string): Promise<Recipe> {
  const rules = (await files.read(makefile)).matchAll(/^([^\s#:=][^\n#:=]*):(?!:?=)/gm);
  const targets = [...rules].flatMap(([, names = '']) => names.trim().split(/\s+/));
  const target = ['check', 'test'].find((name) => targets.includes(name));
  const test = target !== undefined && ['make', target];
  return { factory: { type: 'autoconf', configure: false, compile: ['make'], test } };
}

/** With no tests, `meson test` writes no report, which a step warns of. */
async function mayHaveMesonTests(files: ProjectFiles): Promise<boolean> {
  const paths = (await files.paths()).filter((path) => /(^|\/)meson\.build$/.test(path));
  if (paths.length > MAX_FILES_SEARCHED) return true;
  for (const path of paths) if (/\btest ?\(/.test(await files.read(path))) return true;
  return false;
}
