import { readFileSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { cpus, hostname } from 'node:os';
import { join } from 'node:path';
import { CommandTable } from '../commands/command-table.ts';
import { IncomingFiles } from '../files/incoming-files.ts';
import { Workspace } from '../files/workspace.ts';
import { platform } from '../platform.ts';
import { AwakeTimer } from '../protocol/awake-timer.ts';
import { versionOf } from '../protocol/installation.ts';
import type { MasterTimeouts, Result } from '../protocol/requests.ts';
import { handOnEpoch, hasHadDaemon, takeEpoch } from './epoch.ts';
import { commandHandlers, DONE, fileHandlers, machineHandlers, readingHandlers } from './handlers.ts';
import { holdLifeline } from './lifeline.ts';
import { Peer } from './peer.ts';

interface DaemonPaths {
  script: string;
  baseDir: string;
  /** Where this farm's builds run: `baseDir`, or a folder in it. */
  farmDir: string;
  stateDir: string;
}

export async function runDaemon(paths: DaemonPaths): Promise<void> {
  const server = await platform.socket.claim();
  if (!server) process.exit();

  const daemon = new Daemon(server, paths);
  // Only the bridge that started the daemon knows of it yet, and it may be gone already.
  process.on('disconnect', () => daemon.reviewIdleness());
  process.send?.('listening', (error: Error | null) => error && daemon.reviewIdleness());
}

/** Serves one master at a time, and decides when to exit. */
class Daemon {
  readonly #server: Server;
  readonly #baseDir: string;
  readonly #stateDir: string;
  readonly #greeting: Result<'hello'>;
  readonly #workspace: Workspace;
  readonly #commands: CommandTable;
  readonly #tellWatchdog: () => void;
  /** Node can read the umask only by setting another. Each `hello` sets the right one. */
  readonly #inheritedUmask = process.umask(0o077);
  #master: Peer | undefined;
  /** How long to stay with no master and no running command. Zero until a master has said hello. */
  #idleMs = 0;
  /**
   * The open connections are counted, since a light bridge exits before the master has said hello on its connection.
   */
  #connections = 0;
  #idleTimer: AwakeTimer | undefined;

  constructor(server: Server, { script, baseDir, farmDir, stateDir }: DaemonPaths) {
    const epoch = takeEpoch(stateDir);
    this.#server = server.on('connection', (socket) => void this.#serve(socket));
    this.#baseDir = baseDir;
    this.#stateDir = stateDir;
    this.#greeting = {
      version: versionOf(readFileSync(script)),
      facts: {
        epoch,
        os: process.platform,
        arch: process.arch,
        hostname: hostname(),
        cpus: cpus().length,
        nodeVersion: process.versions.node,
        searchPath: process.env.PATH,
        agentCommand: [process.execPath, script],
        baseDir: farmDir,
      },
    };
    this.#workspace = new Workspace(farmDir, stateDir);
    this.#commands = new CommandTable({
      folder: join(stateDir, 'spool'),
      epoch,
      workspace: this.#workspace,
      launcher: platform.createLauncher(stateDir),
      onEnd: () => this.reviewIdleness(),
    });
    this.#tellWatchdog = holdLifeline(
      () => this.#master !== undefined,
      () => void this.#abandon(),
    );
  }

  reviewIdleness(): void {
    this.#idleTimer?.cancel();
    const awaitsFirstMaster = this.#idleMs === 0 && (process.connected || this.#connections > 0);
    if (this.#master || this.#commands.running > 0 || awaitsFirstMaster) return;
    this.#idleTimer = new AwakeTimer(this.#idleMs, () => this.#exit());
  }

  async #serve(socket: Socket): Promise<void> {
    const peer = new Peer(socket);
    const incoming = new IncomingFiles();
    this.#connections++;
    if (this.#idleMs === 0) this.reviewIdleness();
    await peer.serve({
      ...commandHandlers(this.#commands),
      ...fileHandlers(this.#workspace, incoming),
      ...readingHandlers(this.#workspace),
      ...machineHandlers(this.#baseDir, () => this.#leaveIfUnreachable()),
      ping: () => DONE,
      hello: ({ umask, ...timeouts }) => {
        process.umask(umask ?? this.#inheritedUmask);
        this.#adopt(peer, timeouts);
        return { result: this.#greeting };
      },
      goodbye: ({ retire }) => {
        incoming.close();
        const needed = retire ? this.#commands.running > 0 : this.#commands.holdsAnything;
        if (!needed) this.#exit();
        peer.hangUp();
        return DONE;
      },
    });
    incoming.close();
    this.#connections--;
    if (this.#master !== peer && this.#idleMs > 0) return;
    this.#master = undefined;
    this.reviewIdleness();
  }

  #adopt(peer: Peer, { silenceMs, idleMs }: MasterTimeouts): void {
    // The older connection may be half dead, and must not deliver its requests late.
    if (this.#master !== peer) this.#master?.hangUp();
    this.#master = peer;
    this.#tellWatchdog();
    this.#idleMs = idleMs;
    peer.hangUpAfterSilence(silenceMs);
    this.reviewIdleness();
  }

  /** Exits if the state folder was deleted: the socket went with it, so no later connection could reach this daemon. */
  #leaveIfUnreachable(): void {
    if (!this.#commands.holdsAnything && !hasHadDaemon(this.#stateDir)) this.#exit();
  }

  /** Hangs up first, so that the master sees a lost instance, and not commands that somebody stopped. */
  async #abandon(): Promise<void> {
    this.#server.close();
    this.#master?.hangUp();
    await this.#commands.forgetAllBut([]);
    process.exit();
  }

  #exit(): never {
    handOnEpoch(this.#stateDir, this.#greeting.facts.epoch);
    this.#server.close();
    process.exit();
  }
}
