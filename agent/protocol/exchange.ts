/**
 * Makes a command a step of a workflow's job. Its output is read for workflow commands, and it is given small files
 * and gives them back, with no round trip of their own. Paths are absolute.
 */
export interface Exchange {
  /**
   * The job's id. The master keeps and forgets it like a command's id, and what a step leaves running lasts until
   * then.
   */
  job: string;
  workspace: string;
  /** Whether the messages of `::debug::` are shown. */
  isDebugging: boolean;
  /** The step's script. Its file exists only while the command runs, since it may hold a secret. */
  script?: { path: string; text: string };
  /** Each starts empty. Those that the command writes to are sent as collected files are, and all are removed. */
  files: string[];
  /**
   * The secrets' values by their names. Masking would destroy values that the master must hand to later commands, so
   * in exchanged text each secret is replaced by its name.
   */
  secrets: Record<string, string>;
}

export const MAX_EXCHANGED_BYTES = 1024 * 1024;

/** Encloses a secret's name in exchanged text. No environment variable can hold this character. */
const BRACKET = '\0';

export function withoutSecrets(text: string, secrets: Exchange['secrets']): string {
  const longestFirst = Object.entries(secrets).sort(([, one], [, other]) => other.length - one.length);
  let pieces = [text.replaceAll(BRACKET, '')];
  for (const [name, value] of longestFirst.filter(([, each]) => each !== '')) {
    // Text and names alternate, and only the text is searched.
    pieces = pieces.flatMap((piece, index) =>
      index % 2
        ? piece
        : piece
            .split(value)
            .flatMap((part) => [name, part])
            .slice(1),
    );
  }
  return pieces.join(BRACKET);
}

export function withSecrets(text: string, secrets: Exchange['secrets']): string {
  const pieces = text.split(BRACKET);
  return pieces.map((piece, index) => (index % 2 ? (secrets[piece] ?? '') : piece)).join('');
}
