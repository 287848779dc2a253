import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../support/farm.ts';
import { sharedFarm } from '../support/farm-fixture.ts';
import { compilePlugin } from './plugin-names.ts';
import { parseNames, type PublicNames, publicNames } from './public-names.ts';

const FIXTURES = join(ROOT, 'e2e', 'fixtures', 'public-names');
const DECLARATIONS = 'plugin declarations';

const farm = await sharedFarm();
let today: PublicNames;
beforeAll(async () => {
  today = await publicNames(await farm.start('{}'), { followsReferences: true });
});

describe.each(readdirSync(FIXTURES))('%s', (file) => {
  const released = parseNames(readFileSync(join(FIXTURES, file), 'utf8'));

  test('every route, field, option, command, flag and plugin export of the release is still there', () => {
    const gone = [...released]
      .filter(([subject]) => subject !== DECLARATIONS)
      .flatMap(([subject, names]) =>
        today.has(subject)
          ? [...names.difference(today.get(subject))].map((name) => `${subject}: ${name}`)
          : [subject],
      );
    expect(gone).toEqual([]);
  });

  test("the tsconfig.json that the release wrote beside a plugin finds all of today's types", () => {
    const folder = join(farm.home, 'plugins');
    const { compilerOptions } = JSON.parse(readFileSync(join(folder, 'tsconfig.json'), 'utf8'));
    const paths = { 'headrace/plugin': [...released.get(DECLARATIONS)].map((path) => join(ROOT, path)) };
    const { errors, exports } = compilePlugin(join(folder, 'first.ts'), { ...compilerOptions, paths });
    expect(errors).toEqual([]);
    expect(exports.map(([subject]) => subject).sort()).toEqual(
      [...today.keys()].filter((subject) => /^plugin (value|type) /.test(subject)).sort(),
    );
  });
});
