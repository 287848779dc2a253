import { join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };

export const { version } = manifest;

/** Where the files that ship with Headrace are. */
export interface Installation {
  readonly agent: string;
  readonly pages: string;
  readonly sample: string;
  /** The Python program that runs a Buildbot `master.cfg`. */
  readonly buildbotRecorder: string;
  /** The declarations of `headrace/plugin`. */
  readonly pluginTypes: string;
}

/** A packed app has the real files beside its archive. */
export function unpacked(folder: string): string {
  return folder.replace(/app\.asar$/, 'app.asar.unpacked');
}

/** The installation whose `package.json` is in `folder`. */
export function installationAt(folder: string): Installation {
  const root = unpacked(folder);
  return {
    agent: join(root, 'dist', 'agent.cjs'),
    pages: join(root, 'dist', 'renderer'),
    pluginTypes: join(root, 'dist', 'types', 'main', 'sdk', 'plugin.d.ts'),
    sample: join(root, 'resources', 'sample-project'),
    buildbotRecorder: join(root, 'resources', 'buildbot-recorder', 'record.py'),
  };
}
