import { execa } from 'execa';
import { expect, test } from 'vitest';
import { accessTo, withCredentialsOf, withoutCredentials } from './credentials.ts';

test.each([
  ['https://me:p%40ss@example.org/a@b', 'me', 'p@ss'],
  ['https://me:p@ss:%@example.org/a@b', 'me', 'p@ss:%'],
  ['https://token@example.org/a@b', 'token', ''],
])('the credentials of %s travel apart from it', (url, user, password) => {
  expect(accessTo(url)).toMatchObject({
    url: 'https://example.org/a@b',
    env: { HEADRACE_GIT_USER: user, HEADRACE_GIT_PASSWORD: password },
  });
});

test.each(['https://example.org:8443/a@b', 'ssh://git@example.org/a', '/srv/a'])('%s has none', (url) => {
  expect(accessTo(url)).toEqual({ url, options: [], env: {} });
});

test('git gets the password for its own server alone', async () => {
  const access = accessTo('https://ci:hunter2@example.org/a.git');
  const env = {
    ...access.env,
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_TERMINAL_PROMPT: '0',
    GIT_ASKPASS: 'false',
  };
  async function ask(host: string) {
    const input = `protocol=https\nhost=${host}\n`;
    return (await execa('git', [...access.options, 'credential', 'fill'], { env, input, reject: false }))
      .stdout;
  }
  expect(await ask('example.org')).toContain('hunter2');
  expect(await ask('example.com')).toBe('');
});

test.each([
  ['https://ci:hunter2@example.org/a', 'https://example.org/a'],
  ['https://token@example.org/a', 'https://example.org/a'],
  ['ssh://git:hunter2@example.org:22/a', 'ssh://git@example.org:22/a'],
  ['git@example.org:a', 'git@example.org:a'],
])('a clone of %s has the origin %s', (url, shown) => {
  expect(withoutCredentials(url)).toBe(shown);
});

const LENDER = 'https://ci:$&pw@example.org/app';

test.each([
  ['https://example.org/lib', 'https://ci:$&pw@example.org/lib'],
  ['https://ci@Example.org:443/lib', 'https://ci:$&pw@Example.org:443/lib'],
])('the submodule %s gets the password of its server', (url, expected) => {
  expect(withCredentialsOf(LENDER, url)).toBe(expected);
});

test.each([
  'http://example.org/lib',
  'https://example.org:8443/lib',
  'https://example.org.example.com/lib',
  'https://example.org@example.com/lib',
  'https://ci@example.com/example.org',
  'https://other@example.org/lib',
  'https://ci:own@example.org/lib',
  'ssh://example.org/lib',
])('the submodule %s gets no password', (url) => {
  expect(withCredentialsOf(LENDER, url)).toBe(url);
});
