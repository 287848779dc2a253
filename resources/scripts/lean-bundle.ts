import { readFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import type { BuildOptions, OnResolveArgs, OnResolveResult, Plugin } from 'esbuild';

/** zod's messages in other languages are half of its size. */
const englishOnly: Plugin = {
  name: 'english-only',
  setup(build) {
    build.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

/** Imports that are large, that few farms use, and that share no class or state with the master. */
const SELDOM_USED =
  /^(\.\/(sdk|mcp-sdk|github-parser)\.ts|@actions\/expressions|badge-maker|feed|irc-framework|nodemailer\/.+|postal-mime|tar|ws)$/;

/** Gives each large, rarely used import a bundle of its own, which is read only when it is needed. */
const seldomUsedApart: Plugin = {
  name: 'seldom-used-apart',
  setup(build) {
    const { outdir = '', plugins, entryPoints, ...shared } = build.initialOptions;
    build.onResolve({ filter: SELDOM_USED }, ({ path, resolveDir, importer }) =>
      importer.includes('node_modules') ? undefined : { path, namespace: 'apart', pluginData: resolveDir },
    );
    build.onResolve({ filter: /^/, namespace: 'apart' }, ({ path }) => ({ path, external: true }));
    build.onLoad({ filter: /^/, namespace: 'apart' }, async ({ path, pluginData }) => {
      const name = basename(path, '.ts');
      await build.esbuild.build({
        ...shared,
        absWorkingDir: pluginData as string,
        entryPoints: { [name]: path },
        outdir: resolve(outdir, 'apart'),
      });
      return {
        contents: `export * from './apart/${name}.cjs'; export { default } from './apart/${name}.cjs';`,
      };
    });
  },
};

/** Packages that are slow to load, that a start does not need, and that are imported only by named exports. */
const SLOW_TO_LOAD = /^(croner|execa|saxes)$/;
/** It imports every built-in type, of which a farm uses few. */
const CATALOG = resolve('main/built-ins.ts');

/**
 * Runs some imported modules only when one of their exports is first read. That is JavaScript's `import defer`, which
 * neither esbuild nor Node supports yet. It suits only modules that have no side effects.
 */
const deferredImports: Plugin = {
  name: 'deferred-imports',
  setup(build) {
    const defer = ({ path, resolveDir }: OnResolveArgs): OnResolveResult => ({
      path,
      namespace: 'deferred',
      pluginData: resolveDir,
    });
    build.onResolve({ filter: SLOW_TO_LOAD, namespace: 'file' }, (found) =>
      found.importer.includes('node_modules') ? undefined : defer(found),
    );
    build.onResolve({ filter: /^\.\//, namespace: 'file' }, (found) =>
      found.importer === CATALOG ? defer(found) : undefined,
    );
    // esbuild copies a CommonJS module's own properties when it is imported, but keeps its prototype.
    build.onLoad({ filter: /^/, namespace: 'deferred' }, ({ path, pluginData }) => ({
      resolveDir: pluginData as string,
      contents: `let loaded;
        const get = (_, name) => (loaded ??= require(${JSON.stringify(path)}))[name];
        module.exports = Object.create(new Proxy({}, { get }));`,
    }));
  },
};

/**
 * A single character beyond ASCII doubles the memory that V8 needs for a bundle's text. esbuild escapes those in
 * strings, but not those in regular expressions.
 */
const asciiOnly: Plugin = {
  name: 'ascii-only',
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(async ({ metafile }) => {
      for (const file of Object.keys(metafile?.outputs ?? {})) {
        const [excerpt] = /\P{ASCII}.{0,60}/u.exec(await readFile(file, 'utf8')) ?? [];
        if (excerpt) return { errors: [{ text: `Write this with \\u escapes, for ${file}: ${excerpt}` }] };
      }
      return null;
    });
  },
};

/** A master reads all of its code at each start, and keeps the text. Names stay, for stack traces. */
export const lean: BuildOptions = {
  outExtension: { '.js': '.cjs' },
  // So that every package is loaded one way, by the `require` that also reads the app's archive.
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: [englishOnly, seldomUsedApart, deferredImports, asciiOnly],
};
