import { SaxesParser } from 'saxes';
import type { TestResult } from '../../model/findings.ts';
import { withoutEscapes } from '../../text/escapes.ts';
import { CTEST } from './ctest.ts';
import { NUNIT, XUNIT } from './dotnet.ts';
import { JunitElements } from './junit/elements.ts';
import { NestedResults } from './nested-results.ts';
import { type AddTest, CUT_SHORT, type Elements, UNKNOWN_FORMAT, UnreadableReport } from './report.ts';
import { TrxResults } from './trx.ts';

const MAX_DEPTH = 100;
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

/** Reads a report in XML, whose first element tells its format. */
export async function readXml(pieces: AsyncIterable<string>, add: AddTest): Promise<void> {
  let elements: Elements | undefined;
  let depth = 0;
  const parser = new SaxesParser();
  let lastNodeEnd = 0;
  let length = 0;
  let attributeCount = 0;
  const onText = (text: string): void => {
    lastNodeEnd = length;
    elements?.text(text);
  };
  parser.on('attribute', () => {
    if (++attributeCount > MAX_ATTRIBUTES)
      throw new UnreadableReport(`has an element with more than the limit of ${MAX_ATTRIBUTES} attributes`);
  });
  parser.on('opentag', ({ name, attributes }) => {
    lastNodeEnd = length;
    attributeCount = 0;
    if (++depth > MAX_DEPTH)
      throw new UnreadableReport(`nests elements deeper than the limit of ${MAX_DEPTH}`);
    const element = name.slice(name.indexOf(':') + 1);
    elements ??= elementsUnder(element, (test) => add(withoutColours(test)));
    elements.open(element, attributes);
  });
  parser.on('closetag', () => {
    depth -= 1;
    elements?.close();
  });
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('error', ({ message }) => {
    if (HARMLESS.test(message)) return;
    throw new UnreadableReport(`is not well-formed XML, at ${message.replace(/\.$/, '')}`);
  });

  let reason: UnreadableReport | undefined;
  try {
    for await (const text of pieces) {
      length += text.length;
      if (length - lastNodeEnd > MAX_NODE_LENGTH)
        throw new UnreadableReport('has a text that is longer than the limit of 64 MiB');
      parser.write(text.replace(FORBIDDEN_CHARACTERS, (character) => (character === '\u001b' ? '#x1B' : '')));
      shortenOpenNode(parser);
    }
    parser.on('error', ({ message }) => {
      if (!HARMLESS.test(message)) throw new UnreadableReport(CUT_SHORT);
    });
    parser.close();
  } catch (error) {
    if (!(error instanceof UnreadableReport)) throw error;
    reason = error;
  }
  await elements?.end();
  if (!elements?.isReport) throw new UnreadableReport(UNKNOWN_FORMAT);
  if (reason) throw reason;
}

function elementsUnder(root: string, add: AddTest): Elements {
  if (root === 'TestRun') return new TrxResults(add);
  if (['test-run', 'test-results', 'test-suite'].includes(root)) return new NestedResults(NUNIT, add);
  if (['assemblies', 'assembly'].includes(root)) return new NestedResults(XUNIT, add);
  return root === 'Site' ? new NestedResults(CTEST, add) : new JunitElements(add);
}

/** XML cannot hold an escape character, so tools write a reference to it, which the parser leaves as text. */
function withoutColours(test: TestResult): TestResult {
  const clean = (text: string): string => withoutEscapes(text.replace(/&#(?:x0*1b|0*27);|#x1B/gi, '\u001b'));
  const { name, message, output } = test;
  return { ...test, name: clean(name), message: message && clean(message), output: output && clean(output) };
}

/** Drops the middle of a long node, which could otherwise take many times its size in memory. */
function shortenOpenNode(parser: SaxesParser): void {
  for (const field of GATHERING_FIELDS) {
    const gathered = Reflect.get(parser, field) as string;
    if (gathered.length > 2 * KEPT_LENGTH) Reflect.set(parser, field, gathered.slice(0, KEPT_LENGTH));
  }
}
