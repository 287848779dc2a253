import { parseConstraints } from '../../../agent/protocol/tool-versions.ts';
import { UserError } from '../../errors/user-error.ts';
import { toToolVersion, versionInFile } from '../../workflows/actions/tool-version.ts';
import type { ProjectFiles } from './kind.ts';

/** The parts of a version that name a series of releases, such as Node 22 or Python 3.12. */
const SERIES = { node: /^\d+/, python: /^\d+\.\d+/ };

/** The version in the first of these files that names one which `tools` can provide. */
export async function versionIn(
  files: ProjectFiles,
  tool: keyof typeof SERIES,
  candidates: readonly string[],
): Promise<string | undefined> {
  for (const name of candidates.filter((each) => files.names.has(each))) {
    try {
      const written = versionInFile(tool, name, await files.read(name));
      // Exclusions such as "!=3.9.1" are dropped, since `tools` cannot express them.
      const version = toToolVersion(tool, written.replace(/, *!=[^,]*/g, ''));
      // Only the series is kept, since conda-forge lacks many exact releases.
      if (parseConstraints(version)) return SERIES[tool].exec(version)?.[0] ?? version;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  return undefined;
}
