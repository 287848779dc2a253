import { readFileSync } from 'node:fs';
import tls, { type SecureContext } from 'node:tls';

/** Where Debian, Fedora, and Alpine or macOS keep the authorities that they trust. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/cert.pem',
];

let context: SecureContext | undefined;

/**
 * A TLS context that trusts the system's certificate authorities, such as a company's, and Node's own. Reading them
 * is slow, so it happens once, at the first connection.
 */
export function systemTrust(): SecureContext {
  return (context ??= tls.createSecureContext({ ca: [...new Set(trustedAuthorities())] }));
}

function trustedAuthorities(): string[] {
  const { getCACertificates } = tls as Partial<typeof tls>;
  if (getCACertificates) return [...getCACertificates('default'), ...getCACertificates('system')];
  // Node before 22.15 cannot ask the system.
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS = '' } = process.env;
  const files = [...(SSL_CERT_FILE ? [SSL_CERT_FILE] : BUNDLES), NODE_EXTRA_CA_CERTS];
  return [...tls.rootCertificates, ...files.flatMap(certificatesIn)];
}

function certificatesIn(file: string): string[] {
  try {
    return (
      readFileSync(file, 'latin1').match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []
    );
  } catch {
    return [];
  }
}
