import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { FormPayload } from './form-payload.ts';

/**
 * What a forge sends to show that it knows the secret. GitLab may send both a token and a signature, made with
 * different secrets.
 */
interface Proof {
  /** An HMAC of the body, in hex. */
  readonly signature?: string;
  /** Gitea signs the JSON inside a form, where GitHub signs the form. */
  readonly isOfPayload?: boolean;
  /** The secret itself. */
  readonly token?: string;
  /** A signature in the Standard Webhooks format: HMACs of `prefix` and the body, each written as `v1,BASE64`. */
  readonly standard?: { readonly prefix: string; readonly signatures: readonly string[] };
}

/** A Standard Webhooks secret holds a key in Base64. GitLab calls it a signing token. */
const STANDARD_SECRET = /^whsec_(.+)$/;

export function proofIn(headers: Headers): Proof | undefined {
  const signature =
    /^sha256=(.*)$/.exec(headers.get('x-hub-signature-256') ?? '')?.[1] ||
    headers.get('x-gitea-signature') ||
    headers.get('x-forgejo-signature');
  const isForm = headers.get('content-type')?.startsWith('application/x-www-form-urlencoded');
  const isGitea = headers.has('x-gitea-signature') || headers.has('x-forgejo-signature');
  if (signature) return { signature, isOfPayload: isForm && isGitea };
  const token = headers.get('x-gitlab-token') || undefined;
  const signatures = headers.get('webhook-signature')?.split(' ');
  const prefix = `${headers.get('webhook-id') ?? ''}.${headers.get('webhook-timestamp') ?? ''}.`;
  return token || signatures ? { token, standard: signatures && { prefix, signatures } } : undefined;
}

/** Compares in a time that depends on neither the content nor the length. */
function isSame(first: Buffer, second: Buffer): boolean {
  const digest = (bytes: Buffer): Buffer => createHash('sha256').update(bytes).digest();
  return timingSafeEqual(digest(first), digest(second));
}

/** The body is hashed as it arrives, and none of it is kept. */
export async function isSignedWith(
  proof: Proof,
  secret: string,
  body: AsyncIterable<Uint8Array>,
): Promise<boolean> {
  const { signature = '', token, standard } = proof;
  const key = Buffer.from(STANDARD_SECRET.exec(secret)?.[1] ?? '', 'base64');
  const isStandard = standard !== undefined && key.length > 0;
  const hmac = isStandard ? createHmac('sha256', key).update(standard.prefix) : createHmac('sha256', secret);
  const form = proof.isOfPayload ? new FormPayload() : undefined;
  for await (const chunk of body) hmac.update(form?.decode(chunk) ?? chunk);
  if (isStandard) {
    const expected = Buffer.from(`v1,${hmac.digest('base64')}`);
    return standard.signatures.some((each) => isSame(Buffer.from(each), expected));
  }
  // The bytes of a header reach us as one character each.
  return token === undefined
    ? isSame(Buffer.from(signature.toLowerCase()), Buffer.from(hmac.digest('hex')))
    : isSame(Buffer.from(token, 'latin1'), Buffer.from(secret));
}
