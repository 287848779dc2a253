import { join } from 'node:path';
import { ContainerLauncher } from './containers/container-launcher.ts';
import type { Launcher } from './processes/launcher.ts';
import { PosixLauncher } from './processes/launcher.posix.ts';
import { WindowsLauncher } from './processes/launcher.windows.ts';
import { socketPipes } from './processes/pipe.bsd.ts';
import { fifoPipes } from './processes/pipe.linux.ts';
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
}

export const platform: Platform =
  process.platform === 'win32'
    ? {
        socket: windowsSocket,
        createLauncher: (stateDir) => new WindowsLauncher(stateDir),
        bridgeHoldsDaemon: 'SSH_CONNECTION' in process.env,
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
      };
