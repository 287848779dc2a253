import { z } from 'zod';
import { matchEach } from '../../../agent/protocol/pattern-limit.ts';
import { regExpError } from '../../errors/regexp-error.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { integer, reference, text } from '../../model/options.ts';
import type { RepositoryContext } from '../../sdk/repository.ts';
import { isPlainPath } from '../../text/plain-path.ts';

/** The branch and the file that a path stands for. Undefined for a path that is to be ignored. */
type Place = { branch: string | null; file: string } | undefined;

/** Takes paths below the repository's base, in which a folder ends in "/", and gives the place of each. */
export type Splitter = (paths: readonly string[]) => Place[] | Promise<Place[]>;

type SplitPath = (path: string) => Place;

const LAYOUTS = {
  branches: /^(?<branch>trunk|branches\/[^/]+)\/(?<file>.*)/s,
  topFolders: /^(?<branch>[^/]+)\/(?<file>.*)/s,
};

export const splitOptions = z.object({
  splitFile: z.enum(['branches', 'topFolders']).optional().meta({
    title: 'Branch layout',
    description: '"branches" means trunk and branches/NAME. With "topFolders", each top folder is a branch.',
  }),
  splitPattern: text(z.string().superRefine(checkSplitPattern)).optional().meta({
    title: 'Branch pattern',
    description:
      'A regular expression that splits a path into the groups "branch" and "file". Use it instead of a branch layout.',
  }),
  splitFunction: reference('function').optional().meta({
    title: 'Branch function',
    description:
      "A plugin's function that splits a path into [branch, file]. Use it instead of a branch layout.",
  }),
  project: text(z.string().refine(isPlainPath, 'expected a folder, such as "server"'))
    .optional()
    .describe('The folder to build, where each branch holds several projects.'),
  histmax: integer(1, 10_000).default(100).meta({
    title: 'Commits to read at once',
    description: 'A poll reads batches of this size until it has every new commit.',
  }),
});

type SplitOptions = z.infer<typeof splitOptions>;

const answer = z.tuple([z.string().nullable(), z.string()]).nullish();

function checkSplitPattern(source: string, context: z.RefinementCtx): void {
  const error = regExpError(source);
  if (error) context.addIssue(error);
  else if (!hasSplitGroups(source))
    context.addIssue('expected a regular expression with the groups (?<branch>…) and (?<file>…)');
}

function hasSplitGroups(source: string): boolean {
  // The empty alternative matches first, so the pattern itself is never run.
  return ['branch', 'file'].every((name) => name in (new RegExp(`|${source}`).exec('')?.groups ?? {}));
}

function waysOf(options: SplitOptions): string[] {
  return (['splitFile', 'splitPattern', 'splitFunction'] as const).filter(
    (way) => options[way] !== undefined,
  );
}

export function checkSplit(options: SplitOptions, context: z.RefinementCtx): void {
  const [first = '', second] = waysOf(options);
  if (second)
    context.addIssue({ code: 'custom', path: [second], message: `give this or "${first}", but not both` });
}

export function asksForSplit(options: SplitOptions): boolean {
  return waysOf(options).length > 0 || options.project !== undefined;
}

export function splitterOf(
  { splitFile, splitPattern, splitFunction, project }: SplitOptions,
  usual: { layout: keyof typeof LAYOUTS; defaultBranch: string },
  context: Pick<RepositoryContext, 'call'>,
): Splitter {
  const { defaultBranch } = usual;
  if (splitFunction !== undefined)
    return (paths) => paths.map(byFunction(splitFunction, defaultBranch, context));
  if (splitPattern !== undefined) {
    const split = byPattern(new RegExp(splitPattern, 's'), defaultBranch);
    return (paths) => matchEach(splitPattern, paths, split);
  }
  const byLayout = byPattern(LAYOUTS[splitFile ?? usual.layout], defaultBranch);
  return (paths) =>
    paths.map((path) => {
      const found = path.startsWith(`${defaultBranch}/`)
        ? { branch: defaultBranch, file: path.slice(defaultBranch.length + 1) }
        : byLayout(path);
      // An empty file is the branch itself, which comes or goes with all its projects.
      if (!found?.file || project === undefined) return found;
      return found.file.startsWith(`${project}/`)
        ? { ...found, file: found.file.slice(project.length + 1) }
        : undefined;
    });
}

function byPattern(pattern: RegExp, defaultBranch: string): SplitPath {
  return (path) => {
    const groups = pattern.exec(path)?.groups;
    return groups && { branch: groups.branch || defaultBranch, file: groups.file ?? '' };
  };
}

function byFunction(
  name: string,
  defaultBranch: string,
  context: Pick<RepositoryContext, 'call'>,
): SplitPath {
  return (path) => {
    const errorOf = (what: string): UserError =>
      new UserError('failed', `For "${path}", the function ${name} ${what}`);
    let given: unknown;
    try {
      given = context.call(name, path);
    } catch (error) {
      throw errorOf(`failed: ${messageOf(error)}`);
    }
    const { success, data } = answer.safeParse(given);
    if (!success) throw errorOf('gave neither [branch, file] nor null.');
    return data ? { branch: data[0] ?? defaultBranch, file: data[1] } : undefined;
  };
}
