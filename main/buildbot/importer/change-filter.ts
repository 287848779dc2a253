import { type Call, Untranslatable } from './call.ts';
import type { Poller } from './change-sources.ts';
import type { Value } from './recording.ts';
import { repositoryAt } from './repositories.ts';
import { listOf, pattern, text, texts, object } from './values.ts';

/**
 * Git allows no ".." in a branch name, so this matches nothing. It stands in for a filter that cannot be translated,
 * because a scheduler without one would build, and perhaps deploy, every branch.
 */
const NO_BRANCH = 'name..the..branches';

export interface Filter {
  /** Globs. Null is the default branch. */
  readonly branches: (string | null)[] | undefined;
  readonly categories: string[] | undefined;
  readonly repository: string | undefined;
  /** The pollers whose changes can pass the filter. */
  readonly pollers: Poller[];
}

const branchGlobs = listOf((value) =>
  value === null ? null : text(value).replace(/[\\*?[\]{}()]|^!/g, '\\$&'),
);

/** Which changes a scheduler reacts to, according to its own arguments and its `change_filter`. */
export function filterOf(call: Call, pollers: Poller[]): Filter {
  const own = call.peek('branch') === null ? [null] : call.get(['branch', 'branches'], branchGlobs);
  const categories = call.get('categories', texts);
  const filter = call.get('change_filter', (value) =>
    changeFilter(call.inner(object(value), ['filter_fn']), pollers),
  );
  call.leaveOut(
    'todo',
    ['fileIsImportant'],
    'It is a Python function, so every change counts. Give globs as "importantFiles", or name a plugin\'s function.',
  );
  return {
    branches: filter?.branches ?? own,
    categories: filter?.categories ?? categories,
    repository: filter?.repository,
    pollers: filter?.pollers ?? pollers,
  };
}

function changeFilter(call: Call, pollers: Poller[]): Filter {
  const earlier = call.entry.notes.length;
  const named = call.peek('branch') === null ? [null] : call.get('branch', branchGlobs);
  const wanted = named ?? call.get('branch_re', globsFor);
  const unwanted = call.get('branch_not_eq', texts)?.map((branch) => `!${branch}`) ?? [];
  const categories = call.get('category', texts);
  const repository = call.get('repository', (value) =>
    one(texts(value, call).map((url) => repositoryAt(call.draft, url))),
  );
  let polled: Poller[] = [];
  const ofProject = call.get('project', (value) => {
    const projects = texts(value, call);
    polled = pollers.filter(({ project }) => project !== undefined && projects.includes(project));
    const known = [...call.draft.entries('repositories').keys()];
    if (polled.length > 0) return one(polled.map((poller) => poller.repository));
    return one(known.length === 1 ? known : known.filter((name) => projects.includes(name)));
  });
  call.finish();

  const isWhole = call.entry.notes.length === earlier && call.kind === 'ChangeFilter';
  if (!isWhole)
    call.say(
      'todo',
      'Part of the filter is lost, so this scheduler watches no branch until you name its branches.',
    );
  const branches = wanted || unwanted.length > 0 ? [...(wanted ?? []), ...unwanted] : undefined;
  return {
    branches: isWhole ? branches : [NO_BRANCH],
    categories,
    repository: repository ?? ofProject,
    pollers: polled.length > 0 ? polled : pollers,
  };
}

function one(repositories: (string | undefined)[]): string {
  const [only, ...others] = new Set(repositories);
  if (only !== undefined && others.length === 0) return only;
  throw new Untranslatable('it does not single out one of the repositories');
}

/** Takes alternatives of plain names, each of which may end in ".*". Buildbot matches from the start of the name. */
function globsFor(value: Value): string[] {
  const written = pattern(value);
  const [, group, end = ''] = /^\^?\((?:\?:)?([^()]*)\)(\$?)$/.exec(written) ?? [];
  const alternatives = group === undefined ? written.split('|') : group.split('|').map((each) => each + end);
  return alternatives.flatMap((alternative) => {
    const [, name, rest] = /^\^?((?:[\w/-]|\\[./-])*)(\.[*+]\$?|\$|)$/.exec(alternative) ?? [];
    if (name === undefined) throw new Untranslatable('no glob says the same');
    const start = name.replaceAll('\\', '');
    if (rest === '$') return [start];
    return start === '' || start.endsWith('/') ? [`${start}**`] : [`${start}*`, `${start}*/**`];
  });
}
