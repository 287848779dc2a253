// Plain JavaScript that imports only Node, since it runs on Node 20 before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
}

// npm records there what it has installed. Optional packages are mostly those of other platforms.
const installed = packagesIn('node_modules/.package-lock.json');
const isStale = Object.entries(packagesIn('package-lock.json')).some(([path, { version, optional }]) =>
  installed[path] ? installed[path].version !== version : path !== '' && !optional,
);

if (isStale) {
  console.log(
    'Installing the dependencies with "npm ci". This takes about a minute, and is needed only once.',
  );
  // On Node 20, npm would warn of each package that wants a newer one. They all run on the Node 24 that this installs.
  const command = 'npm ci --include=dev --no-audit --no-fund --loglevel=error --foreground-scripts=false';
  const { status } = spawnSync(command, { shell: true, stdio: 'inherit' });
  process.exitCode = status ?? 1;
}
