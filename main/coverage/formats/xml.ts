import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { UnreadableReport } from '../line-coverage.ts';
import type { ReadFormat, Report } from './report.ts';

type Attributes = Partial<Record<string, string>>;

interface Dialect {
  open(name: string, attributes: Attributes): void;
  text?(parent: string | undefined, text: string): void;
}

const MAX_DEPTH = 100;
const MAX_NODE_LENGTH = 256 * 1024;
const MAX_ROOTS = 100;
const MAX_ROOT_LENGTH = 1000;

export const UNKNOWN_FORMAT = 'is not lcov, Cobertura, JaCoCo or a Go profile';

/** Reads Cobertura or JaCoCo, as the root element says. */
export const readXml: ReadFormat = async (text, report) => {
  const parser = new SaxesParser();
  const parents: string[] = [];
  let dialect: Dialect | undefined;
  let sinceTag = 0;
  parser.on('opentag', ({ name, attributes }) => {
    sinceTag = 0;
    if (parents.push(name) > MAX_DEPTH) throw new UnreadableReport(`is nested more than ${MAX_DEPTH} deep`);
    dialect ??= dialectOf(name, attributes, report);
    dialect.open(name, attributes);
  });
  parser.on('closetag', () => parents.pop());
  parser.on('text', (content) => dialect?.text?.(parents.at(-1), content));
  parser.on('error', ({ message }) => {
    throw new UnreadableReport(`is not well-formed XML, at ${message.replace(/\.$/, '')}`);
  });

  for await (const piece of text) {
    sinceTag += piece.length;
    if (sinceTag > MAX_NODE_LENGTH) throw new UnreadableReport('has a tag or a text of more than 256 KiB');
    parser.write(piece);
  }
  if (!dialect || parents.length > 0) throw new UnreadableReport('is cut short');
};

function dialectOf(root: string, attributes: Attributes, report: Report): Dialect {
  if (root === 'report') return jacoco(report);
  // Clover's root element is called "coverage" too, but only Clover's has the attribute "generated".
  if (root === 'coverage' && attributes.generated === undefined) return cobertura(report);
  throw new UnreadableReport(UNKNOWN_FORMAT);
}

function cobertura({ coverage, roots }: Report): Dialect {
  let file: string | undefined;
  return {
    open(name, { filename, number, hits }) {
      if (name === 'class') file = filename;
      else if (name === 'line' && file) coverage.mark(file, Number(hits) > 0, Number(number));
    },
    text(parent, text) {
      if (parent === 'source' && roots.length < MAX_ROOTS && text.length <= MAX_ROOT_LENGTH)
        roots.push(text.trim());
    },
  };
}

function jacoco({ coverage }: Report): Dialect {
  let folder = '';
  let file: string | undefined;
  return {
    open(element, { name = '', nr, ci }) {
      if (element === 'package') folder = name;
      else if (element === 'sourcefile') file = posix.join(folder, name);
      // `ci` counts the line's covered instructions.
      else if (element === 'line' && file) coverage.mark(file, Number(ci) > 0, Number(nr));
    },
  };
}
