import { SaxesParser } from 'saxes';
import { messageOf, UserError } from '../../errors/user-error.ts';

export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
  text: string;
}

/** Reads a client's answer. */
export function parseXml(xml: string): Element {
  const root: Element = { name: '', attributes: {}, children: [], text: '' };
  const open = [root];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, attributes, children: [], text: '' };
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on('text', (text) => ((open.at(-1) ?? root).text += text));
  parser.on('closetag', () => open.pop());
  try {
    // Clients pass on the control characters of a commit message, which XML forbids.
    parser.write(xml.replace(/[^\P{Cc}\t\n\r]/gu, '\uFFFD')).close();
  } catch (error) {
    throw new UserError('failed', `The client's answer is not XML: ${messageOf(error)}`);
  }
  return root;
}

/** The elements of this name, at any depth. */
export function all({ children }: Element, name: string): Element[] {
  return children.flatMap((child) => (child.name === name ? child : all(child, name)));
}

export function textOf(element: Element, name: string): string {
  return all(element, name)[0]?.text ?? '';
}
