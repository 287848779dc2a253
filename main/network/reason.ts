import { messageOf } from '../errors/user-error.ts';
import { localNetworkAdvice } from './local-network.darwin.ts';

const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|UNABLE_TO_GET_ISSUER|UNABLE_TO_VERIFY_LEAF/;

/** Why a connection failed, with advice where the system's own words mislead. It has no full stop at its end. */
export function reasonOf(error: unknown): string {
  // A host with several addresses has an error for each.
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  if (error instanceof Error && error.cause) return reasonOf(error.cause);
  const said = messageOf(error).trim();
  if (UNKNOWN_AUTHORITY.test(String((error as NodeJS.ErrnoException | undefined)?.code))) {
    const remedy =
      "add its certificate to the system's, or name it in NODE_EXTRA_CA_CERTS, and start Headrace again";
    return `${said.split(';')[0] ?? ''}. To trust a private authority, ${remedy}`;
  }
  return [said, ...localNetworkAdvice(said)].join('. ');
}
