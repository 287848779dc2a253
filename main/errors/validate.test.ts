import { expect, test } from 'vitest';
import { z } from 'zod';
import { asSentence } from './user-error.ts';
import { validate } from './validate.ts';

const schema = z
  .strictObject({
    name: z.string().regex(/^\w+$/, 'expected letters and digits'),
    reason: z.string().min(1).max(1000),
    port: z.int().min(1).max(65_535),
    limit: z.coerce.number().positive(),
    role: z.enum(['view', 'admin']),
    url: z.url(),
    files: z.array(z.string()).max(1),
    user: z.object({ name: z.string() }),
    priority: z.union([z.int(), z.literal('first')]),
  })
  .partial();

test.each([
  [{ name: 'a b' }, 'The field "name" must be letters and digits.'],
  [{ reason: '' }, 'The field "reason" is empty. Fill it in.'],
  [{ reason: 'x'.repeat(1001) }, 'The field "reason" must be at most 1,000 characters.'],
  [{ port: 70_000 }, 'The field "port" must be at most 65,535.'],
  [{ port: 1.5 }, 'The field "port" must be a whole number, not 1.5.'],
  [{ limit: 'many' }, 'The field "limit" must be a number.'],
  [{ limit: '0' }, 'The field "limit" must be more than 0.'],
  [{ role: 'admn' }, 'In the field "role", "admn" is not allowed here. Did you mean "admin"?'],
  [{ url: 'here' }, 'The field "url" must be a URL, such as https://example.org.'],
  [{ files: ['a', 'b'] }, 'The field "files" must be at most 1 item.'],
  [{ user: {} }, 'The field "user.name" is missing.'],
  [{ priority: 'last' }, 'In the field "priority", "last" is not allowed here.'],
  [{ a: 1, b: 1, c: 1, d: 1, e: 1 }, 'In the request, there is no field "a", "b", "c" or 2 more.'],
  [[], 'The request must be a mapping of options, not a list.'],
])('%j is refused in plain words', (value, message) => {
  expect(() => validate(schema, value, { whole: 'request', part: 'field' })).toThrow(
    expect.objectContaining({ message }),
  );
});

test('a message gets a capital, but a name or a URL at its start stays as typed', () => {
  const asTyped = ['http://host/x cannot be read.', 'full #2 has already finished.', 'a-b has no builds.'];
  expect(asTyped.map(asSentence)).toEqual(asTyped);
  expect(asSentence('there is no builder "x".')).toBe('There is no builder "x".');
});
