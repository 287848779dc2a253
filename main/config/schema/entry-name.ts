import { z } from 'zod';

/** JavaScript treats this key specially, so an entry of this name would silently be lost. */
export const RESERVED_NAME = '__proto__';
export const RESERVED_NAME_MESSAGE = `the name "${RESERVED_NAME}" is reserved. Choose another`;

/** The name of an entry in farm.yaml. It is restricted because it is used in paths and URLs. */
export const entryName = z
  .string()
  .regex(
    /^[\p{L}\p{N}_](?:[\p{L}\p{M}\p{N}_.+@ -]{0,98}[\p{L}\p{M}\p{N}_+])?$/u,
    'a name has up to 100 letters, digits, spaces and "_.+@-", and begins and ends with a letter or digit',
  )
  .refine((name) => name !== RESERVED_NAME, RESERVED_NAME_MESSAGE);
