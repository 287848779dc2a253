import assert from 'node:assert/strict';
import type { TestFarm } from '../../support/farm.ts';

const LONGEST_ERROR = 2000;

/** Posts a body, and checks that it is refused in a few words that match. */
export async function assertRefused(
  farm: TestFarm,
  route: string,
  body: object,
  words: RegExp,
): Promise<void> {
  const response = await fetch(`${farm.url}/api/v1${route}`, {
    method: 'POST',
    headers: { authorization: `Bearer ${farm.token}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });
  const answer = await response.text();
  assert([400, 413].includes(response.status), `${route} gave ${response.status}.`);
  assert(answer.length < LONGEST_ERROR, `The error has ${answer.length} characters.`);
  assert.match(answer, words);
}
