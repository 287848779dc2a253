import { existsSync } from 'node:fs';
import { execa } from 'execa';
import { findElectron } from './electron-binary.ts';
import { isInstalled } from './programs.ts';
import type { Suite } from './suites.ts';

/** Gets what the suites need, as far as this account may. Gives the reason for each that cannot run. */
export async function provision(suites: readonly Suite[]): Promise<Map<Suite, string>> {
  const obstacles = new Map<Suite, string>();
  for (const suite of suites) {
    if (suite.needsElectron && !(await findElectron()))
      obstacles.set(suite, 'Electron could not be downloaded.');
  }

  const possible = suites.filter((suite) => !obstacles.has(suite));
  const packages = packagesOf(possible.flatMap(missingFrom));
  if (packages.length > 0 && process.getuid?.() === 0 && existsSync('/etc/debian_version'))
    await install(packages);

  for (const suite of possible) {
    const missing = missingFrom(suite);
    if (missing.length === 0) continue;
    const names = missing.map(([name]) => name).join(', ');
    const fromDebian = packagesOf(missing).join(' ');
    obstacles.set(
      suite,
      `It needs ${names}.${fromDebian && ` On Debian: sudo apt-get install ${fromDebian}`}`,
    );
  }
  return obstacles;
}

type Need = [name: string, debianPackage: string | null];

function missingFrom({ needs }: Suite): Need[] {
  return Object.entries(needs).filter(([name]) => !isInstalled(name));
}

function packagesOf(needs: Need[]): string[] {
  return [...new Set(needs.flatMap(([, debianPackage]) => debianPackage ?? []))];
}

/** A failure shows in apt's own words, and then as skipped suites. */
async function install(packages: string[]): Promise<void> {
  console.log(`Installing ${packages.join(', ')}.`);
  const apt = execa({
    env: { DEBIAN_FRONTEND: 'noninteractive' },
    stdio: ['ignore', 'ignore', 'inherit'],
    reject: false,
  });
  await apt`apt-get update`;
  await apt`apt-get install --yes --no-install-recommends ${packages}`;
}
