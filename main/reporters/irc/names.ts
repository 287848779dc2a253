import { fitsWildcards } from '../../patterns/wildcards.ts';

const NICK = /^[A-Za-z[\]\\`_^{|}][\w[\]\\`^{|}-]{0,29}$/;
const CHANNEL = /^[#&+!][^\s,:\p{C}]{1,63}$/u;
const KEY = /^(?!:)[^\s,\p{C}]{1,100}$/u;

/** RFC 1459 counts these as the capitals of `{|}^`. */
const CAPITALS: Record<string, string> = { '[': '{', '\\': '|', ']': '}', '~': '^' };

export function isNick(name: string): boolean {
  return NICK.test(name);
}

export function isChannel(name: string): boolean {
  return CHANNEL.test(name);
}

export function isKey(text: string): boolean {
  return KEY.test(text);
}

/** Adds "#" to a bare name, so that users need not quote the name in YAML, where "#" starts a comment. */
export function asChannel(name: string): string {
  return /^[#&+!]/.test(name) ? name : `#${name}`;
}

/** Puts a nick or a channel into lower case, by IRC's rules. */
export function fold(name: string): string {
  return name.replace(/[A-Z[\\\]~]/g, (capital) => CAPITALS[capital] ?? capital.toLowerCase());
}

export function isSame(one: string, other: string): boolean {
  return fold(one) === fold(other);
}

/** Whether `nick!user@host` fits a mask, in which `*` and `?` stand for any text and any character. */
export function fitsMask(source: string, mask: string): boolean {
  return fitsWildcards(inOneCase(mask), inOneCase(source));
}

/** A letter such as the dotless "ı" stays apart from ASCII's, so that it cannot pass for another name. */
function inOneCase(text: string): string {
  return text.replace(/./gs, (letter) => {
    const capital = letter.toUpperCase();
    return capital.length > 1 || (letter > '\x7f' && capital <= '\x7f') ? letter : capital;
  });
}
