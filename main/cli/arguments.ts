import { InvalidArgumentError } from 'commander';
import { type Address, ADDRESS_HELP, parseAddress } from '../text/address.ts';

export function isWholeNumber(text: string): boolean {
  return /^#?\d{1,15}$/.test(text);
}

export function wholeNumber(text: string): number {
  if (isWholeNumber(text)) return Number(text.replace('#', ''));
  throw new InvalidArgumentError('Expected a whole number.');
}

export function signedNumber(text: string): number {
  return text.startsWith('-') ? -wholeNumber(text.slice(1)) : wholeNumber(text);
}

export function address(text: string): Address {
  const parsed = parseAddress(text);
  if (parsed) return parsed;
  throw new InvalidArgumentError(`It ${ADDRESS_HELP}.`);
}

export function property(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals > 0) return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
  throw new InvalidArgumentError('Expected NAME=VALUE.');
}

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
