import { basename } from 'node:path';
import { Refusal } from './refusal.ts';
import type { ConfigError } from './views/farm.ts';

export class InvalidConfig extends Refusal {
  constructor(readonly errors: ConfigError[]) {
    super('invalid', errors.map(formatError).join('\n'));
  }
}

export function formatError({ file, line, column, path, message }: ConfigError): string {
  return `${basename(file)}:${line}:${column}  ${path ? `${path}: ` : ''}${message}`;
}
