import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseReport } from '../../parsing.fixture.ts';

const REPORT = `<?xml version="1.0" encoding="UTF-8"?><testsuites><testsuite name="sums">
  <testcase name="adds €" time="0.5"/>
  <testcase name="carries"><failure message="a &lt; b"><![CDATA[at carries]]></failure></testcase>
  <testcase name="later"><skipped/><system-out>hm</system-out></testcase>
</testsuite></testsuites>`;

const edit = fc.record({
  at: fc.nat(REPORT.length),
  removed: fc.nat(12),
  added: fc.constantFrom(
    '',
    '<',
    '>',
    '"',
    '&',
    '\0',
    ']]>',
    '<!--',
    '<testcase>',
    '</testsuite>',
    '<error>',
  ),
});

test('a mangled report gives well-formed tests or a reason, and never throws', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(edit, { maxLength: 5 }),
      fc.integer({ min: 1, max: 99 }),
      async (edits, size) => {
        const mangled = edits.reduce(
          (text, { at, removed, added }) => text.slice(0, at) + added + text.slice(at + removed),
          REPORT,
        );
        const { tests, error = '' } = await parseReport(mangled, size);
        expect(error).toBeTypeOf('string');
        for (const each of tests)
          expect(each).toMatchObject({ name: expect.any(String), suite: expect.any(String) });
      },
    ),
    { numRuns: 300 },
  );
});

test('a report that is cut short anywhere says so', async () => {
  for (let length = 0; length < REPORT.length; length++)
    expect((await parseReport(REPORT.slice(0, length))).error, `at ${length}`).toBeTruthy();
});
