import { createHmac } from 'node:crypto';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { isSignedWith, proofIn } from './signature.ts';

// The example that the libraries of Standard Webhooks are tested with.
const SECRET = 'whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw';
const BODY = '{"test": 2432232314}';
const SIGNED = {
  'webhook-id': 'msg_p5jXN8AQM9LWM0D4loKWxJek',
  'webhook-timestamp': '1614265330',
  'webhook-signature': 'v1,other v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=',
};

test.each([
  ['its signing token', SECRET, {}, BODY, true],
  ['its signing token, beside a secret token', SECRET, { 'x-gitlab-token': 'old' }, BODY, true],
  ['its secret token, beside a signing token', 'old', { 'x-gitlab-token': 'old' }, BODY, true],
  ['another signing token', 'whsec_AAAA', {}, BODY, false],
  ['a plain secret that it lacks', 'old', {}, BODY, false],
  ['a changed body', SECRET, {}, '{}', false],
  ['a changed time', SECRET, { 'webhook-timestamp': '1' }, BODY, false],
])('a signed webhook of GitLab is checked with %s', async (_, secret, headers, body, isTaken) => {
  const proof = proofIn(new Headers({ ...SIGNED, ...headers }));
  expect(await isSignedWith(proof, secret, Readable.from([Buffer.from(body)]))).toBe(isTaken);
});

test('of a form, Gitea signs the payload and GitHub the whole, however it arrives', async () => {
  const payload = '{"message": "größe + 100%"}';
  const form = Buffer.from(new URLSearchParams({ payload }).toString());
  const sign = (data: string | Buffer) => createHmac('sha256', 'key').update(data).digest('hex');
  const senders = [
    { 'x-hub-signature-256': `sha256=${sign(payload)}`, 'x-gitea-signature': sign(payload) },
    { 'x-hub-signature-256': `sha256=${sign(form)}` },
  ];
  for (const headers of senders) {
    const proof = proofIn(new Headers({ ...headers, 'content-type': 'application/x-www-form-urlencoded' }));
    for (const pieces of [[form], [...form].map((byte) => Buffer.of(byte))])
      expect(await isSignedWith(proof, 'key', Readable.from(pieces))).toBe(true);
  }
});
