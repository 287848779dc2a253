import { execa, type Result } from 'execa';
import { sandboxArguments } from './chromium.ts';
import { findElectron } from './electron-binary.ts';
import { withoutNpm } from './without-npm.ts';

const LOADER_FAILED = 127;
const args = process.argv.slice(2);

/** Lets the program shut down in its own time when this script is told to end. */
async function run(file: string, ...words: string[]): Promise<Pick<Result, 'exitCode' | 'signal'>> {
  // An editor that is itself built on Electron may leave this set in its terminal.
  const env = { ...withoutNpm(process.env), ELECTRON_RUN_AS_NODE: undefined };
  const child = execa(file, words, {
    env,
    extendEnv: false,
    stdio: 'inherit',
    reject: false,
    forceKillAfterDelay: false,
  });
  process.on('SIGTERM', () => child.kill());
  // The terminal sends Ctrl-C to the program as well.
  process.on('SIGINT', () => undefined);
  return child;
}

/** Gives the reason if the app cannot run here. */
async function runApp(): Promise<string | undefined> {
  const { DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (process.platform === 'linux' && !DISPLAY && !WAYLAND_DISPLAY) return 'There is no display';
  const electron = await findElectron();
  if (!electron) return 'Electron could not be downloaded';
  const { exitCode, signal } = await run(electron, '.', ...sandboxArguments, ...args);
  // Electron ends in these ways when it lacks a library, its sandbox or its display.
  if (exitCode === LOADER_FAILED || signal === 'SIGTRAP' || signal === 'SIGSEGV' || signal === 'SIGABRT')
    return 'Electron cannot run here';
  process.exitCode = exitCode ?? 1;
  return undefined;
}

console.log('Building Headrace.');
await execa(process.execPath, ['resources/scripts/build.ts'], { stdio: 'inherit' });
const obstacle = await runApp();
if (obstacle) {
  console.log(`${obstacle}, so Headrace runs without its window. Use a browser, and end it with Ctrl-C.`);
  process.exitCode = (await run(process.execPath, 'dist/headrace.cjs', 'serve', ...args)).exitCode ?? 1;
}
