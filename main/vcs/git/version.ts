/** The master needs git 2.x with at least this minor version. */
export const MASTER_MINOR = 31;

/** Whether the output of `git --version` names a git before 2.`leastMinor`. False if it has no version number. */
export function isOlderGit(answer: string, leastMinor: number): boolean {
  const [, major, minor] = /(\d+)\.(\d+)/.exec(answer) ?? [];
  return Number(major) < 2 || (Number(major) === 2 && Number(minor) < leastMinor);
}
