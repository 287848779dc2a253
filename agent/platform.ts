import { join } from 'node:path';
import { keychainAdvice } from './commands/advice.darwin.ts';
import { ContainerLauncher } from './containers/container-launcher.ts';
import type { Launcher } from './processes/launcher.ts';
import { PosixLauncher } from './processes/launcher.posix.ts';
import { WindowsLauncher } from './processes/launcher.windows.ts';
import { socketPipes } from './processes/pipe.bsd.ts';
import { fifoPipes } from './processes/pipe.linux.ts';
import { outsideLoginSession } from './daemon/login-session.darwin.ts';
import type { DaemonSocket } from './daemon/socket.ts';
import { posixSocket } from './daemon/socket.posix.ts';
import { windowsSocket } from './daemon/socket.windows.ts';

interface Platform {
  socket: DaemonSocket;
  createLauncher(stateDir: string): Launcher;
  /**
   * Whether the daemon would die with the bridge that started it. OpenSSH for Windows ends all the processes of a
   * session when its first one exits, though not when the connection is lost, and Node cannot leave that job.
   */
  bridgeHoldsDaemon: boolean;
  /** The words before the daemon's command. */
  daemonPrefix(): string[];
  /** What to tell the user if a command that printed this fails. */
  adviceOn(output: Buffer): string | undefined;
}

const IS_MAC = process.platform === 'darwin';

export const platform: Platform =
  process.platform === 'win32'
    ? {
        socket: windowsSocket,
        createLauncher: (stateDir) => new WindowsLauncher(stateDir),
        bridgeHoldsDaemon: 'SSH_CONNECTION' in process.env,
        daemonPrefix: () => [],
        adviceOn: () => undefined,
      }
    : {
        socket: posixSocket,
        createLauncher: (stateDir) =>
          new ContainerLauncher(
            new PosixLauncher(
              process.platform === 'linux' ? fifoPipes(join(stateDir, 'fifos')) : socketPipes,
            ),
            join(stateDir, 'containers'),
          ),
        bridgeHoldsDaemon: false,
        daemonPrefix: IS_MAC ? outsideLoginSession : () => [],
        adviceOn: IS_MAC ? keychainAdvice : () => undefined,
      };
