import { SaxesParser } from 'saxes';
import type { TestResult } from '../../model/findings.ts';
import { decodeText } from '../decode-text.ts';
import { JunitElements, UnreadableReport } from './elements.ts';

const MAX_NODE_LENGTH = 64 * 1024 * 1024;
const MAX_ATTRIBUTES = 1000;
/** No more of a text or an attribute is ever stored. */
const KEPT_LENGTH = 64 * 1024;
/** The fields in which the XML parser gathers a node, however long. It has no option that limits them. */
const GATHERING_FIELDS = ['text', 'name', 'entity', 'piTarget'];

/** XML errors that tools commonly make, and that leave the structure in no doubt. Entities are never expanded. */
const HARMLESS =
  /undefined entity|malformed character entity|duplicate attribute|only one root|outside of root|XML declaration|expected one of|located doctype|"\]\]>"|malformed comment/;
const FORBIDDEN_CHARACTERS = /[^\t\n\r\u0020-\ufffd]/g;

/**
 * Reads a JUnit XML report, and adds its tests. If that may not be all of them, gives the reason, in words
 * that follow the file's name.
 */
export async function readJunit(
  bytes: AsyncIterable<Buffer>,
  add: (test: TestResult) => void,
): Promise<string | undefined> {
  const elements = new JunitElements(add);
  const parser = new SaxesParser();
  let lastNodeEnd = 0;
  let length = 0;
  let attributeCount = 0;
  const onText = (text: string): void => {
    lastNodeEnd = length;
    elements.text(text);
  };
  parser.on('attribute', () => {
    if (++attributeCount > MAX_ATTRIBUTES)
      throw new UnreadableReport(`has an element with more than the limit of ${MAX_ATTRIBUTES} attributes`);
  });
  parser.on('opentag', ({ name, attributes }) => {
    lastNodeEnd = length;
    attributeCount = 0;
    elements.open(name, attributes);
  });
  parser.on('closetag', () => elements.close());
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('error', ({ message }) => {
    if (HARMLESS.test(message)) return;
    throw new UnreadableReport(`is not well-formed XML, at ${message.replace(/\.$/, '')}`);
  });

  let reason: string | undefined;
  try {
    for await (const text of decodeText(bytes)) {
      length += text.length;
      if (length - lastNodeEnd > MAX_NODE_LENGTH)
        throw new UnreadableReport('has a text that is longer than the limit of 64 MiB');
      parser.write(text.replace(FORBIDDEN_CHARACTERS, (character) => (character === '\u001b' ? '#x1B' : '')));
      shortenOpenNode(parser);
    }
    parser.on('error', ({ message }) => {
      if (!HARMLESS.test(message)) throw new UnreadableReport('is cut short');
    });
    parser.close();
  } catch (error) {
    if (!(error instanceof UnreadableReport)) throw error;
    reason = error.message;
  }
  elements.abandon();
  if (length === 0) return 'is empty';
  return elements.isJunit ? reason : 'is not a JUnit report';
}

/** Drops the middle of a long node, which could otherwise take many times its size in memory. */
function shortenOpenNode(parser: SaxesParser): void {
  for (const field of GATHERING_FIELDS) {
    const gathered = Reflect.get(parser, field) as string;
    if (gathered.length > 2 * KEPT_LENGTH) Reflect.set(parser, field, gathered.slice(0, KEPT_LENGTH));
  }
}
