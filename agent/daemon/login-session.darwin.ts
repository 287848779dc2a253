import { spawnSync } from 'node:child_process';

/**
 * The words to put before a command that must outlive the user's login. On macOS a process reaches DNS and the list of
 * users through its login session, and loses both when that ends. Apple's `nohup` moves its command to the user's
 * background session, which Node cannot do. It refuses where there is no login to leave, as under a launch daemon.
 */
export function outsideLoginSession(nohup = '/usr/bin/nohup'): string[] {
  return spawnSync(nohup, ['/bin/sh', '-c', ':'], { stdio: 'ignore' }).status === 0 ? [nohup] : [];
}
