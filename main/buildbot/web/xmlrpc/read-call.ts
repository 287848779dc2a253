import { SaxesParser } from 'saxes';
import { messageOf } from '../../../errors/user-error.ts';
import { Fault } from './fault.ts';

export interface Call {
  readonly method: string;
  /** No method takes anything but text and numbers, so that every other value is null. */
  readonly parameters: (string | number | null)[];
}

interface Element {
  readonly name: string;
  readonly children: Element[];
  text: string;
}

const NUMBERS = ['int', 'i4', 'i8', 'double'];
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

function parse(xml: string): Element[] {
  const document: Element = { name: '', children: [], text: '' };
  const open = [document];
  const current = (): Element => open.at(-1) ?? document;
  // saxes expands no entity that a document defines, and loads nothing.
  const parser = new SaxesParser();
  parser.on('opentag', ({ name }) => {
    const element = { name, children: [], text: '' };
    current().children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', (text) => (current().text += text));
  parser.on('cdata', (text) => (current().text += text));
  try {
    parser.write(xml).close();
  } catch (error) {
    throw new Fault('not well formed', `The body is not XML: ${messageOf(error)}`);
  }
  return document.children;
}

function childOf(element: Element | undefined, name: string): Element | undefined {
  return element?.children.find((child) => child.name === name);
}

function valueOf(parameter: Element): string | number | null {
  const value = childOf(parameter, 'value');
  // A value that names no type is a string.
  const { name, text } = value?.children[0] ?? { name: value && 'string', text: value?.text ?? '' };
  if (name === 'string') return text;
  return NUMBERS.includes(name ?? '') && NUMBER.test(text.trim()) ? Number(text) : null;
}

export function readCall(xml: string): Call {
  const call = parse(xml).find(({ name }) => name === 'methodCall');
  const method = childOf(call, 'methodName')?.text.trim();
  if (!method) throw new Fault('not a call', 'The body should be a <methodCall> with a <methodName>.');
  return { method, parameters: childOf(call, 'params')?.children.map(valueOf) ?? [] };
}
