import { z } from 'zod';
import { UserError } from '../errors/user-error.ts';
import { size, template, text } from '../model/options.ts';
import type { StepOutcome, StepScope } from '../sdk/step.ts';
import type { Transfer, Transferred } from '../sdk/transfer.ts';
import { plural } from '../text/plural.ts';
import { sizeInWords } from '../text/sizes.ts';

const MODE_HELP = 'expected three octal digits, such as 644 or 0755';

export const transferOptions = z.object({
  dest: template().optional(),
  workdir: template()
    .default('build')
    .describe("Paths on the worker are relative to this folder, which is relative to the builder's folder."),
  maxSize: size()
    .optional()
    .describe(
      'The limit for all the files together, which is checked before any is sent. For an upload, the default is 4 GiB.',
    ),
  mode: text(z.string().regex(/^(0o?)?[0-7]{3}$/, MODE_HELP))
    .optional()
    .describe(
      "Each file's permissions, in octal. By default the umask decides, and the executable bit is carried over.",
    ),
});

export function fillTransfer(step: StepScope<z.infer<typeof transferOptions>>, src: string[]): Transfer {
  const { dest, workdir, maxSize, mode } = step.options;
  return {
    src: src.map((pattern) => fillPath(step, pattern)),
    dest: dest === undefined ? undefined : fillPath(step, dest),
    workdir: fillPath(step, workdir),
    maxSize,
    mode: mode === undefined ? undefined : Number.parseInt(mode.slice(-3), 8),
  };
}

export function outcomeOfTransfer({ files, bytes, leftOut }: Transferred): StepOutcome {
  const moved = `${plural(files, 'file')}, ${sizeInWords(bytes)}`;
  if (leftOut === 0) return { result: 'success', text: moved };
  return { result: 'warnings', text: `${moved}, ${leftOut} left out` };
}

/**
 * Whoever forces a build, and any command's output, can set a property. So a property may only name something
 * inside the written path.
 */
function fillPath(step: StepScope<unknown>, written: string): string {
  const path = written.replaceAll('\\', '/');
  const placeholder = path.search(/(?<!%)%\(/);
  if (placeholder < 0) return nonEmpty(step.fill(path), written);

  const folderEnd = path.lastIndexOf('/', placeholder) + 1;
  const below = step.fill(path.slice(folderEnd));
  const startsAnew = folderEnd === 0 && /^([/~]|[a-z]:)/i.test(below);
  if (startsAnew || /[\\\p{Cc}]|(^|\/)\.\. *(\/|$)/u.test(below)) {
    const what = `"${written}" became ${JSON.stringify(step.fill(path))}`;
    throw new UserError(
      'failed',
      `${what}, but a property may not lead out of the folder written before it.`,
    );
  }
  return nonEmpty(step.fill(path.slice(0, folderEnd)) + below, written);
}

function nonEmpty(path: string, written: string): string {
  if (path !== '') return path;
  throw new UserError('failed', `The path "${written}" is empty. Write "." for the whole folder.`);
}
