import type { Pattern } from './masker.ts';
import { literal, urlPassword } from './patterns.ts';

/** A shorter part of a secret, such as the `}` of a JSON key, is more likely to be ordinary output. */
const SHORTEST_PART = 6;

const CREDENTIAL_NAME = /TOKEN|SECRET|PASSW(OR)?D|PASSPHRASE|CREDENTIAL|APIKEY|(^|_)(KEY|PASS|PAT|AUTH)$/i;

/** What to hide wherever it appears: these secrets in their usual encodings, and any password in a URL. */
export function patternsFor(secrets: readonly string[]): Pattern[] {
  return [urlPassword, ...literalsFor(secrets)];
}

export function literalsFor(secrets: readonly string[]): Pattern[] {
  const forms = secrets.flatMap((secret) => [
    ...spellingsOf(secret.trim()),
    ...partsOf(secret).filter((part) => part.length >= SHORTEST_PART),
  ]);
  return [...new Set(forms)].filter(Boolean).map(literal);
}

/** Whether to leave a variable's value out of a listing, though the farm does not know it as a secret. */
export function looksLikeCredential(name: string): boolean {
  return CREDENTIAL_NAME.test(name);
}

/** The text as it is, and as it stands in a URL, in JSON and in XML. */
function spellingsOf(text: string): string[] {
  const xml = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return [
    text,
    encodeURIComponent(Buffer.from(text).toString()),
    JSON.stringify(text).slice(1, -1),
    xml,
    xml.replaceAll('"', '&quot;'),
    // This is how `set -x` and the log's own header quote the text.
    text.replaceAll("'", "'\\''"),
  ];
}

/** Lines count by themselves, since tools indent them, prefix them and change their ends. */
function partsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  return [
    ...secret.split(/[\r\n]+/).map((line) => line.trim()),
    ...urlPassword.matches(bytes).map(([start, end]) => bytes.toString('utf8', start, end)),
    // Whole base64 groups of three bytes also match when the secret was encoded with a line feed after it.
    bytes.toString('base64', 0, bytes.length - (bytes.length % 3)),
    bytes.toString('base64'),
  ];
}
