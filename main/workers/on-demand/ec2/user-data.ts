import ssh2 from 'ssh2';
import { stringify } from 'yaml';
import { fingerprintOf } from '../../ssh/public-key.ts';

/**
 * For cloud-init. It gives the instance a host key whose fingerprint the master knows beforehand, and
 * starts the watchdog on each boot. The machine is switched off when the watchdog returns, and EC2 then deletes it.
 */
export function userDataFor(watchdog: string): { userData: string; fingerprint: string } {
  const key = ssh2.utils.generateKeyPairSync('ed25519');
  const parsed = ssh2.utils.parseKey(key.private);
  // ssh2 drops a leading zero byte, which spoils about one key in 256.
  if (parsed instanceof Error) return userDataFor(watchdog);
  const config = {
    ssh_keys: { ed25519_private: key.private, ed25519_public: key.public },
    write_files: [
      {
        path: '/var/lib/cloud/scripts/per-boot/headrace-keeper',
        permissions: '0755',
        content: `#!/bin/sh\n{ (\n${watchdog}); shutdown -h now; } </dev/null >/dev/null 2>&1 &\n`,
      },
    ],
  };
  return {
    userData: `#cloud-config\n${stringify(config, { version: '1.1', lineWidth: 0 })}`,
    fingerprint: fingerprintOf(parsed.getPublicSSH()),
  };
}
