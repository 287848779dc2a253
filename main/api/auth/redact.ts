import type { Caller } from '../../model/caller.ts';
import type { ConfigError } from '../../model/views/farm/farm.ts';
import { withoutPasswords } from '../../text/passwords.ts';

const MAY_NEED_REDACTION = /:\/\/|"configErrors":\[\{|"type":"command"/;

/** JSON as this caller may see it. Only administrators read farm.yaml, and passwords in URLs. */
export function redacted(json: string, { role }: Caller): string {
  return role === 'admin' || !MAY_NEED_REDACTION.test(json)
    ? json
    : JSON.stringify(JSON.parse(json, redactField));
}

function redactField(this: { type?: unknown }, key: string, value: unknown): unknown {
  // The address of a command worker is its command line.
  if (key === 'address' && this.type === 'command') return String(value).split(' ')[0];
  if (typeof value === 'string') return withoutPasswords(value);
  if (key !== 'configErrors' || !Array.isArray(value)) return value;
  // Even the message may quote a password.
  return (value as ConfigError[]).map((error) => ({
    ...error,
    path: '',
    message: 'An administrator can see what is wrong here.',
    excerpt: '',
  }));
}
