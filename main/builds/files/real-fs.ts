import * as nodeFs from 'node:fs';
import { createRequire } from 'node:module';

/** Node's unpatched `fs`. The one that Electron provides treats any file named `*.asar` as a folder. */
export const realFs = process.versions.electron
  ? (createRequire(process.execPath)('original-fs') as typeof nodeFs)
  : nodeFs;
