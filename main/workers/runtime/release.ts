/** The last line of Node with builds for 32-bit ARM and macOS 11. */
export const NODE_VERSION = '22.24.0';
export const OLDEST_NODE = 18;

const DEFAULT_MIRROR = 'https://nodejs.org/dist';
const OLDEST_GLIBC = '2.28';
const OLDEST_MACOS = '11.0';

/** What a host says of itself. None of it is trusted. */
export interface Machine {
  /** As `uname -s` prints it, or `Windows`. */
  readonly system: string;
  /** As `uname -m` or PROCESSOR_ARCHITECTURE has it. */
  readonly cpu: string;
  /** The word size of the host's programs, which may be narrower than its kernel's. */
  readonly bits: string;
  /** The version of macOS, or what the C library calls itself. */
  readonly base: string;
}

/** One official build. */
export interface Release {
  readonly platform: string;
  /** As SHASUMS256.txt lists it. */
  readonly file: string;
  /** The program's path in that file, if it is an archive. */
  readonly entry?: string;
}

const ARCHITECTURES: Record<string, Partial<Record<string, string>>> = {
  Linux: { x86_64: 'x64', aarch64: 'arm64', armv7l: 'armv7l', ppc64le: 'ppc64le', s390x: 's390x' },
  Darwin: { x86_64: 'x64', arm64: 'arm64' },
  Windows: { AMD64: 'x64', ARM64: 'arm64', x86: 'x86' },
};
const NARROWED: Partial<Record<string, string>> = { x86_64: 'i686', aarch64: 'armv7l', armv8l: 'armv7l' };
const INSTALL_COMMANDS: Partial<Record<string, string>> = {
  FreeBSD: 'pkg install node',
  DragonFly: 'pkg install node',
  OpenBSD: 'pkg_add node',
  NetBSD: 'pkgin install nodejs',
};

/** The official build of Node for a machine. If there is none: what is unsupported, and how to install Node. */
export function releaseFor(machine: Machine): Release | { unsupported: string; install?: string } {
  const { system, bits, base } = machine;
  const cpu = (bits === '32' ? own(NARROWED, machine.cpu) : undefined) ?? machine.cpu;
  const architectures = own(ARCHITECTURES, system);
  if (!architectures) return { unsupported: system || 'its system', install: own(INSTALL_COMMANDS, system) };
  const arch = own(architectures, cpu);
  if (!arch) return { unsupported: `${system} on ${cpu}` };

  if (system === 'Windows') return { platform: `win-${arch}`, file: `win-${arch}/node.exe` };
  const version = /\d+\.\d+/.exec(base)?.[0];
  if (system === 'Darwin') {
    if (version && isBefore(version, OLDEST_MACOS))
      return { unsupported: `macOS ${version} (it needs ${OLDEST_MACOS})` };
  } else if (base.includes('musl')) {
    return { unsupported: 'Linux with musl', install: 'apk add nodejs' };
  } else if (!version || !/glibc|gnu libc/i.test(base)) {
    return { unsupported: 'Linux without glibc' };
  } else if (isBefore(version, OLDEST_GLIBC)) {
    return { unsupported: `glibc ${version} (it needs ${OLDEST_GLIBC})` };
  }
  const platform = `${system.toLowerCase()}-${arch}`;
  const name = `node-v${NODE_VERSION}-${platform}`;
  return { platform, file: `${name}.tar.gz`, entry: `${name}/bin/node` };
}

/** Null if downloads are off. */
export function mirrorOf(written: string | null, env: NodeJS.ProcessEnv): string | null {
  return unlessOff(written ?? (env.HEADRACE_NODE_MIRROR || DEFAULT_MIRROR));
}

export function unlessOff(mirror: string): string | null {
  return mirror === 'off' ? null : mirror.replace(/\/+$/, '');
}

function isBefore(version: string, other: string): boolean {
  return version.localeCompare(other, 'en', { numeric: true }) < 0;
}

function own<Value>(table: Partial<Record<string, Value>>, key: string): Value | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}
