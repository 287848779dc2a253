import type { WorkerFacts } from '../../../agent/protocol/commands.ts';
import { checksumBeside } from './download.ts';
import { unlessOff } from './release.ts';
import type { Program } from './runtime-cache.ts';

/** A tag of its makers' releases: the version, and the number of its build. */
export const MICROMAMBA_RELEASE = '2.9.0-0';

const DEFAULT_MIRROR = 'https://github.com/mamba-org/micromamba-releases/releases/download';

/** From Node's names to conda's. Windows on ARM runs programs for x64. */
const PLATFORMS = new Map([
  ['linux x64', 'linux-64'],
  ['linux arm64', 'linux-aarch64'],
  ['linux ppc64', 'linux-ppc64le'],
  ['darwin x64', 'osx-64'],
  ['darwin arm64', 'osx-arm64'],
  ['win32 x64', 'win-64'],
  ['win32 arm64', 'win-64'],
]);

/** The official build of micromamba for a worker's platform, if there is one. */
export function micromambaFor({ os, arch }: Pick<WorkerFacts, 'os' | 'arch'>): Program | undefined {
  const platform = PLATFORMS.get(`${os} ${arch}`);
  if (!platform) return undefined;
  const path = `${MICROMAMBA_RELEASE}/micromamba-${platform}`;
  return {
    title: `micromamba ${MICROMAMBA_RELEASE}`,
    mirrorOption: 'micromambaMirror',
    file: `micromamba/${MICROMAMBA_RELEASE}-${platform}.gz`,
    path,
    checksum: (mirror, signal) => checksumBeside(`${mirror}/${path}`, signal),
  };
}

/** Null if downloads are off. */
export function micromambaMirrorOf(written: string | null, env: NodeJS.ProcessEnv): string | null {
  return unlessOff(written ?? (env.HEADRACE_MICROMAMBA_MIRROR || DEFAULT_MIRROR));
}
