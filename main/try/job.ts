import { z } from 'zod';
import { UserError } from '../errors/user-error.ts';
import { validate } from '../errors/validate.ts';
import { optionalLine } from '../model/optional-line.ts';
import { MAX_PATCH_BYTES } from '../model/source/patch.ts';
import { givenProperties } from '../model/views/fields.ts';

const MAX_HEADER_BYTES = 64 * 1024;
export const MAX_JOB_BYTES = MAX_HEADER_BYTES + MAX_PATCH_BYTES;

const header = z.strictObject({
  repository: optionalLine,
  branch: optionalLine,
  base: optionalLine,
  system: optionalLine,
  location: optionalLine,
  level: z.int().min(0).max(100).optional(),
  builders: z.array(z.string()).default([]),
  reason: z.string().max(1000).nullish(),
  properties: givenProperties.default({}),
});

/** A try in a file: one line of JSON, and then the patch as it is. It names no sender, since the file has an owner. */
export type Job = z.infer<typeof header> & { readonly patch: Buffer };

export const jobAnswer = z.union([z.object({ buildset: z.int() }), z.object({ error: z.string() })]);
export type JobAnswer = z.infer<typeof jobAnswer>;

export function writeJob({ patch, ...fields }: Job): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(fields)}\n`), patch]);
}

export function readJob(bytes: Buffer): Job {
  const end = bytes.subarray(0, MAX_HEADER_BYTES).indexOf('\n');
  if (end < 0 && bytes.length > MAX_HEADER_BYTES)
    throw new UserError('invalid', "The job's first line is longer than the limit of 64 KiB.");
  const fields = parseJson(bytes.toString('utf8', 0, Math.max(end, 0)));
  return {
    ...validate(header, fields, { whole: "job's first line", part: "job's field" }),
    patch: bytes.subarray(end + 1),
  };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new UserError(
      'invalid',
      'This is no job, since its first line is not JSON. Send one with "headrace try".',
    );
  }
}
