import { expect, test } from 'vitest';
import { parseConstraints, satisfies } from './tool-versions.ts';

test.each([
  ['22', ['22.0.0', '22.11.3'], ['2.2.0', '220.1.0', '20.22.0']],
  ['3.1', ['3.1.4'], ['3.10.0', '3.12.1']],
  ['3.10.x', ['3.10.0'], ['3.1.0']],
  ['1.21.0', ['1.21', '1.21.0'], ['1.21.1']],
  ['>=3.9, <3.13', ['3.9.0', '3.12.15'], ['3.8.20', '3.13.0']],
  ['>=22', ['22.0.0', '100.0.0'], ['9.9.9']],
  ['2026c', ['2026c'], ['2026b']],
  ['*', ['0.1'], []],
])('the version %s accepts %j, and not %j', (written, accepted, refused) => {
  const constraints = parseConstraints(written);
  expect([...accepted, ...refused].filter((found) => satisfies(found, constraints))).toEqual(accepted);
});

test.each(['', 'latest', '^22', '22 --file x', '22[channel=other]', '1.conda', '>=1,<2,<3', '22|24', '>22'])(
  '%j is no version',
  (written) => expect(parseConstraints(written)).toBeUndefined(),
);
