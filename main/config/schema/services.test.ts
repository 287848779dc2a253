import { expect, test } from 'vitest';
import { stepsOfBuild } from '../../model/setup-steps.ts';
import { errorsOf, farmOf } from '../load.fixture.ts';

const withOptions = (options: string): string =>
  `workers: { w: { type: local } }\nbuilders:\n  b: { workers: w, steps: [{ name: db, command: make }], ${options} }\n`;
const many = Array.from({ length: 21 }, (_, index) => `s${index}: { command: x }`).join(', ');

test.each([
  ['container: --privileged', 'container: expected the name of an image'],
  ['container: node:24 sh', 'container: expected the name of an image'],
  ["container: '%(secret:image)s'", 'it cannot hold a secret'],
  ['services: { a: { image: /srv/image.tar } }', 'services.a.image: expected the name of an image'],
  ['services: { a: { image: redis, volumes: [data] } }', 'volumes'],
  ['services: { a: { ready: x } }', 'services.a: a service needs a "command" or an "image"'],
  ['services: { a: { command: x, port: 80 } }', 'services.a.port: only an image has a port of its own'],
  ['services: { a: { command: x, readyTimeout: 2h } }', 'at most 1h'],
  ["services: { a: { command: 'x %(port' } }", 'is no placeholder'],
  ['services: { ../a: { command: x } }', 'a name has up to 63 letters'],
  [`services: { ${many} }`, 'up to 20 services'],
])('%s is refused', async (options, message) => {
  expect((await errorsOf(withOptions(options))).join('\n')).toContain(message);
});

test('each service and the container get a step, whose name no other step has', async () => {
  const farm = await farmOf(
    withOptions("container: 'node:%(node)s', services: { db: { command: x }, container: { image: redis } }"),
  );
  const names = [...farm.builders.values()].flatMap(stepsOfBuild).map(({ name }) => name);
  expect(names).toEqual(['setup-db', 'container', 'setup-container', 'db']);
});
