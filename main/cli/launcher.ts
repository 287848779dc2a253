#!/usr/bin/env node
// The entry of the `headrace` command. It loads nothing else until it knows that Node is new enough.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import modules from 'node:module';
import { constants } from 'node:os';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { bytecodeFolder } from './startup/bytecode-folder.ts';
import { compile } from './startup/compiled-script.ts';
import { fetchNode, NODE_FILE } from './startup/fetch-node.ts';
import { keepHeapSmall } from './startup/small-heap.ts';

const OLDEST_NODE = 22;
const FETCHED_NODE = 24;

const userCache = envPaths('headrace', { suffix: '' }).cache;

// The installed app's command runs on the app's own runtime.
if ('electron' in process.versions || Number.parseInt(process.versions.node, 10) >= OLDEST_NODE) run();
else runUnder(newerNode());

function run(): void {
  // A master runs far more of the code than any other command, which should not have to load all that.
  const purpose = process.argv.includes('serve') ? 'master' : 'client';
  const bundle = join(__dirname, 'cli', 'main.cjs');
  const caches = bytecodeFolder(bundle, userCache);
  const main = compile(bundle, join(caches, purpose));
  if (purpose === 'master') keepHeapSmall();
  // Node's own cache serves the packages outside the bundle. Node 22.0 to 22.7 have none.
  (modules as Partial<typeof modules>).enableCompileCache?.(caches);
  main();
}

/** Finds a newer Node. A checkout has one as a development dependency, and an installed package fetches one once. */
function newerNode(): string {
  const ofCheckout = join(__dirname, '..', 'node_modules', 'node', 'bin', NODE_FILE);
  const cached = join(userCache, `node-${FETCHED_NODE}-${process.arch}`, NODE_FILE);
  const present = [ofCheckout, cached].find((file) => existsSync(file));
  if (present) return present;

  console.error(`Node ${process.versions.node} is too old. Getting Node ${FETCHED_NODE} through npm, once.`);
  try {
    if (fetchNode(FETCHED_NODE, cached)) return cached;
  } catch (error) {
    console.error(String(error));
  }
  console.error(`That failed. Try again, or install Node ${OLDEST_NODE} or newer.`);
  process.exit(1);
}

function runUnder(node: string): void {
  const child = spawn(node, [__filename, ...process.argv.slice(2)], { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => process.exit(code ?? 128 + (signal ? constants.signals[signal] : 0)));
}
