import { matcher } from '../../patterns/globs.ts';
import { attempt, Call, type Rule, ruleFor, Untranslatable } from './call.ts';
import { filterOf } from './change-filter.ts';
import type { Poller } from './change-sources.ts';
import type { Draft, Fields } from './draft.ts';
import { addForceScheduler } from './force.ts';
import type { PythonObject, Value } from './recording.ts';
import { duration, flag, listOf, namesIn, number, properties, text, object } from './values.ts';

interface SchedulerRule extends Pick<Rule, 'positions'> {
  readonly type: string;
  readonly options?: (call: Call, pollers: Poller[]) => Fields;
}

/** Where only one repository was polled, changes to the others must not start builds. */
function polledRepository(call: Call, pollers: Poller[]): string | undefined {
  const [only, ...others] = new Set(pollers.map(({ repository }) => repository));
  return others.length === 0 && call.draft.entries('repositories').size > 1 ? only : undefined;
}

/** Buildbot's webhooks make up categories, such as "push", which no change has here. */
function warnOfUnusedCategories({ draft, entry }: Call, categories: string[] | undefined): void {
  const sources = [...draft.entries('repositories').values(), ...draft.entries('changeSources').values()];
  if (!categories || sources.some(({ fields }) => categories.includes(String(fields.category)))) return;
  entry.say(
    'todo',
    'No repository or change source has one of its categories, so it hears only changes that are sent with one.',
  );
}

/**
 * In Buildbot a branch pattern only ever met the polled branches. Headrace polls every branch, so it would match more.
 */
function amongPolled(call: Call, globs: string[], polled: string[]): string[] {
  const matching = polled.filter(matcher(globs));
  if (matching.length === 0 || !globs.some((glob) => /^!|\*$/.test(glob))) return globs;
  call.say(
    'note',
    'It watches the polled branches that its filter matches. Add any that only a hook reports.',
  );
  return matching;
}

function onChange(call: Call, all: Poller[]): Fields {
  const { branches, categories, pollers, repository = polledRepository(call, all) } = filterOf(call, all);
  const heard = pollers.filter((poller) => poller.repository === (repository ?? poller.repository));
  const polled = heard.every((poller) => poller.branches)
    ? heard.flatMap((poller) => poller.branches ?? [])
    : [];
  const globs = branches?.filter((branch) => branch !== null);
  const named = [...new Set(globs ? amongPolled(call, globs, polled) : polled)];
  warnOfUnusedCategories(call, categories);
  return {
    repository,
    defaultBranch: branches?.includes(null) || undefined,
    branches: named.length > 0 ? named : undefined,
    categories,
    treeStableTimer: call.get('treeStableTimer', duration),
  };
}

function calendarField(value: Value, call: Call): unknown {
  return Array.isArray(value) ? listOf(number)(value, call) : typeof value === 'number' ? value : text(value);
}

function nightly(call: Call, pollers: Poller[]): Fields {
  const branch = call.get('branch', text);
  const fields = ['minute', 'hour', 'dayOfMonth', 'month', 'dayOfWeek'].map((key): [string, unknown] => [
    key,
    call.get(key, calendarField),
  ]);
  const { branches = [], categories, repository } = filterOf(call, pollers);
  if (branches.some((other) => other !== null && other !== branch))
    call.say(
      'todo',
      'The branches of its filter are not carried over: a nightly scheduler watches the one "branch" that it builds.',
    );
  return {
    ...Object.fromEntries(fields),
    repository,
    branch,
    categories,
    onlyIfChanged: call.get('onlyIfChanged', flag),
  };
}

function upstreamName(value: Value, call: Call): string {
  const { args, named } = object(value);
  const name = call.draft.nameOf('schedulers', text(args[0] ?? named.get('name')?.value ?? null));
  if (name === undefined) throw new Untranslatable('it is not among the schedulers that were carried over');
  return name;
}

function tryUsers(value: Value, call: Call): string[] {
  const pairs = Array.isArray(value) ? value.filter((pair) => Array.isArray(pair)) : [];
  for (const [, password] of pairs) if (typeof password === 'string') call.draft.secrets.watchFor(password);
  call.say(
    'todo',
    'The passwords of its users are not carried over. Add each user with "headrace user add NAME --role force".',
  );
  return pairs.map(([name = null]) => text(name));
}

const change = (branches: string): SchedulerRule => ({
  type: 'change',
  positions: [
    'name',
    branches,
    'treeStableTimer',
    'builderNames',
    'fileIsImportant',
    'properties',
    'categories',
  ],
  options: onChange,
});

const rules: Record<string, SchedulerRule> = {
  Scheduler: change('branch'),
  SingleBranchScheduler: change('branch'),
  AnyBranchScheduler: change('branches'),
  Dependent: {
    type: 'dependent',
    positions: ['name', 'upstream', 'builderNames', 'properties'],
    options: (call) => ({ upstream: call.get('upstream', upstreamName) }),
  },
  Periodic: {
    type: 'periodic',
    positions: ['name', 'builderNames', 'periodicBuildTimer', 'branch', 'properties'],
    options: (call) => ({
      periodicBuildTimer: call.get('periodicBuildTimer', duration),
      branch: call.get('branch', text),
    }),
  },
  Nightly: {
    type: 'nightly',
    positions: ['name', 'builderNames', 'minute', 'hour', 'dayOfMonth', 'month', 'dayOfWeek', 'branch'],
    options: nightly,
  },
  Triggerable: { type: 'triggerable', positions: ['name', 'builderNames', 'properties'] },
  Try_Jobdir: {
    type: 'try',
    positions: ['name', 'builderNames', 'jobdir', 'properties'],
    options: (call) => ({ jobdir: call.get('jobdir', text) }),
  },
  Try_Userpass: {
    type: 'try',
    positions: ['name', 'builderNames', 'port', 'userpass', 'properties'],
    options(call) {
      call.leaveOut('note', ['port'], "Tries arrive at the farm's one address.");
      return { users: call.get('userpass', tryUsers) };
    },
  },
};

/** Names the schedulers, for trigger steps. Their options are translated once the steps have named their repositories. */
export function declareSchedulers(draft: Draft, objects: PythonObject[]): Call[] {
  return objects.flatMap(
    (source) =>
      attempt(draft, 'schedulers', source, () => {
        if (source.kind === 'ForceScheduler') {
          addForceScheduler(draft, source);
          return undefined;
        }
        const { type, positions } = ruleFor(rules, source);
        const call = new Call(draft, source, positions);
        const name = call.need('name', text);
        const builders = call.need('builderNames', namesIn('builders'));
        if (builders.length === 0)
          throw new Untranslatable(`the scheduler "${name}" has no builder that was carried over`);
        call.entry.set({ type, builders });
        draft.add('schedulers', name, call.entry);
        return call;
      }) ?? [],
  );
}

export function fillSchedulers(schedulers: Call[], pollers: Poller[]): void {
  for (const call of schedulers) {
    call.entry.set({
      ...ruleFor(rules, call.object).options?.(call, pollers),
      properties: call.get('properties', properties),
    });
    call.entry.set({ priority: call.get('priority', number) });
    call.leaveOut('note', ['reason'], 'A build names the scheduler that started it.');
    call.finish();
  }
}
