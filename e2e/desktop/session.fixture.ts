import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect } from '@playwright/test';
import { execa } from 'execa';

type Environment = Record<string, string | undefined>;

/** It lists no services, so the bus starts nothing by itself. */
const busConfig = (folder: string) => `<busconfig>
  <listen>unix:dir=${folder}</listen>
  <policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>
</busconfig>`;

const DUNST_CONFIG = '[global]\nmarkup = full\n[urgency_normal]\ntimeout = 0\n';

/** A desktop of the test's own: a display, a message bus and a notification server, but no tray. */
export class DesktopSession {
  readonly env: Environment;
  private readonly servers: ChildProcess[] = [];

  constructor(
    private readonly folder: string,
    inherited: Environment,
  ) {
    const usersDesktop = /^(XDG_|DBUS_|WAYLAND_|XAUTHORITY|ELECTRON_RUN_AS_NODE)/;
    this.env = Object.fromEntries(Object.entries(inherited).filter(([name]) => !usersDesktop.test(name)));
  }

  async start(): Promise<void> {
    // With no dconf service, GTK's file dialog tries without end to store its settings.
    this.env.GSETTINGS_BACKEND = 'memory';
    const [bus, dunst] = ['bus.conf', 'dunstrc'].map((name) => join(this.folder, name));
    await writeFile(bus, busConfig(this.folder));
    await writeFile(dunst, DUNST_CONFIG);
    const screen = ['-screen', '0', '1400x900x24', '-noreset', '-nolisten', 'tcp'];
    this.env.DISPLAY = `:${await firstLine(this.serve('Xvfb', '-displayfd', '1', ...screen))}`;
    const address = await firstLine(this.serve('dbus-daemon', `--config-file=${bus}`, '--print-address'));
    Object.assign(this.env, { DBUS_SESSION_BUS_ADDRESS: address, DBUS_SYSTEM_BUS_ADDRESS: address });
    this.serve('dunst', '-config', dunst);
    await expect.poll(() => this.shownNotifications().catch(() => undefined)).toBe(0);
  }

  async run(program: string, ...args: string[]): Promise<string> {
    return (await execa(program, args, { env: this.env, extendEnv: false })).stdout;
  }

  async shownNotifications(): Promise<number> {
    return Number(await this.run('dunstctl', 'count', 'displayed'));
  }

  /** Waits for a notification, clicks it, and gives what it said. */
  async clickNotification(): Promise<{ summary: string; body: string }> {
    await expect.poll(() => this.shownNotifications()).toBe(1);
    await this.run('dunstctl', 'action');
    // The server tells only of those that have been closed.
    await this.run('dunstctl', 'close-all');
    const { summary, body } = JSON.parse(await this.run('dunstctl', 'history')).data[0][0];
    return { summary: summary.data, body: body.data };
  }

  /**
   * Waits for GTK's file dialog, types a file's name if one is given, and presses a key that closes it. No path is
   * typed, because GTK completes those while they are typed, at moments of its own.
   */
  async answerFileDialog(title: string, key: string, name?: string): Promise<void> {
    const find = () => this.run('xdotool', 'search', '--onlyvisible', '--name', title).catch(() => '');
    await expect.poll(find).not.toBe('');
    // No window manager runs that would give it the focus.
    const focus = ['windowfocus', '--sync', await find()];
    if (name) await this.run('xdotool', ...focus, 'key', 'ctrl+a', 'type', name);
    // The dialog ignores the key until it has read its folder. Once it is gone, focusing it fails and no key is sent.
    const pressKey = () => this.run('xdotool', ...focus, 'key', key).catch(() => '');
    await expect.poll(() => pressKey().then(find)).toBe('');
  }

  async stop(): Promise<void> {
    for (const server of this.servers.toReversed()) if (server.kill()) await once(server, 'exit');
  }

  private serve(program: string, ...args: string[]): ChildProcess {
    const server = spawn(program, args, { env: this.env, stdio: ['ignore', 'pipe', 'ignore'] });
    this.servers.push(server);
    return server;
  }
}

async function firstLine(server: ChildProcess): Promise<string> {
  for await (const line of createInterface(server.stdout)) return line;
  throw new Error(`${server.spawnfile} did not start.`);
}
