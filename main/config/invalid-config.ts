import { basename } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';

export class InvalidConfig extends UserError {
  constructor(readonly errors: ConfigError[]) {
    super('invalid', errors.map(formatError).join('\n'));
  }
}

export function formatError({ file, line, column, path, message }: ConfigError): string {
  return `${basename(file)}:${line}:${column}  ${path ? `${path}: ` : ''}${message}`;
}
