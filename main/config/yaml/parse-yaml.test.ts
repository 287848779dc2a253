import { expect, test } from 'vitest';
import { LineCounter, parseDocument, visit, type Document } from 'yaml';
import { parseYaml } from './parse-yaml.ts';

const TEXT = `builders:
  # Above.
  one: &one
    steps: [a, { b: "\\ud800 ü" }] # Beside.
    script: |
      make
    # Inside.

  # Between.
  [a, key]: { <<: *one, list: [x: 1, y] } # After.
  two:
    - ? complex
      : value
    - - nested
workers: { here: { type: local }, there: [a, b]: c }
`;

function describeDocument(document: Document) {
  const nodes: unknown[] = [];
  visit(document, {
    Node: (_key, { range, anchor, comment, commentBefore }) =>
      void nodes.push({ range, anchor, comment, commentBefore }),
  });
  return { nodes, errors: document.errors.map(({ code, pos }) => `${pos[0]} ${code}`).sort() };
}

test("a text that is cut anywhere gives the same nodes, comments and errors as the library's own parse", () => {
  for (let length = 0; length <= TEXT.length; length++) {
    const text = TEXT.slice(0, length);
    const { document } = parseYaml(text, new LineCounter());
    // Only `parseYaml` checks aliases as it parses.
    document.errors = document.errors.filter(({ message }) => !message.includes('no anchor'));
    expect(describeDocument(document), text).toEqual(
      describeDocument(parseDocument(text, { merge: true, uniqueKeys: false })),
    );
  }
});
