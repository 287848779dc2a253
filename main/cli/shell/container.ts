import { type Container, runOptions } from '../../../agent/protocol/containers.ts';
import { shellQuote } from '../../../agent/protocol/shell-quote.ts';
import type { ShellView } from '../../model/views/builds/shell.ts';
import { entryScript } from './scripts.ts';

const NEW_CONTAINER =
  "The build's container is gone, so this is a new one of the same image, with no services.";

/** The command for the worker that runs `argv`, or else a shell, in a build's container or in a new one like it. */
export function containerCommand(shell: ShellView, container: Container, argv: readonly string[]): string[] {
  const { engine, name, imageId } = container;
  const inside = entryScript({ ...shell, searchPath: undefined, withheld: [], umask: undefined }, argv);
  const words = (...list: string[]): string => list.map(shellQuote).join(' ');
  const script = [
    'if [ -t 0 ] && [ -t 1 ]; then hr_flags=-it; else hr_flags=-i; fi',
    `if ${words(engine, 'exec', name, '/bin/sh', '-c', ':')} </dev/null >/dev/null 2>&1; then`,
    `  exec ${words(engine, 'exec')} $hr_flags ${words(name, '/bin/sh', '-c')} "$1"`,
    'fi',
    ...(argv.length === 0 ? [`echo ${shellQuote(NEW_CONTAINER)} >&2`] : []),
    `exec ${words(engine, 'run')} $hr_flags ${words(...runOptions(container), '--entrypoint=/bin/sh', imageId, '-c')} "$1"`,
  ];
  return ['/bin/sh', '-c', script.join('\n'), 'sh', inside];
}
