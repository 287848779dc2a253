import { PatternLimit } from '../../agent/protocol/pattern-limit.ts';
import type { When } from '../model/pipeline.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import { tagNameOf } from '../model/source/tag.ts';
import type { Parameter } from '../model/views/builds/builder.ts';
import {
  describeRemark,
  type EventFilter,
  isObject,
  type JsonObject,
  listOf,
  objectOf,
  type WorkflowEvents,
  type WorkflowInputs,
} from '../model/workflow.ts';
import type { ParsedWorkflow } from './parse/github-parser.ts';
import { asText, isTrue } from './templates.ts';

/** The events that can happen on the farm. */
export const FARM_EVENTS = ['push', 'pull_request', 'schedule', 'workflow_dispatch', 'workflow_call'];

/** A workflow's `on` as a mapping, however it is written. */
export function eventsOf({ document: { on } }: ParsedWorkflow): JsonObject {
  return isObject(on) ? on : Object.fromEntries(listOf(on).map((name) => [asText(name), null]));
}

export function whenOf(workflow: ParsedWorkflow, baseBranch: string | undefined): When {
  const on = eventsOf(workflow);
  const filterOf = (event: string): EventFilter | undefined =>
    event in on
      ? Object.fromEntries(
          Object.entries(objectOf(on[event])).map(([key, value]) => [key, listOf(value).map(asText)]),
        )
      : undefined;
  const written = {
    file: workflow.file,
    line: workflow.lines.get('on') ?? 1,
    text: Object.keys(on).join(', '),
  };
  return {
    ...{ branches: [], tags: [], pullRequests: false },
    cron: listOf(on.schedule).map((entry) => {
      const { cron, timezone = 'UTC' } = objectOf(entry);
      return `TZ=${asText(timezone)} ${asText(cron)}`;
    }),
    events: { push: filterOf('push'), pullRequest: filterOf('pull_request'), baseBranch, written },
  };
}

/** The inputs of `workflow_dispatch`, as the fields of the Force form. */
export function parametersOf(inputs: WorkflowInputs): Parameter[] {
  return Object.entries(inputs).map(([name, input]) => {
    const { type, description = null, required, default: given, options = [] } = input ?? {};
    const field = { name, description, choices: [], min: 0, max: 0 };
    if (type === 'boolean') return { ...field, type, default: isTrue(given) };
    if (type === 'choice')
      return { ...field, type, choices: [...options], default: asText(given ?? options[0]) };
    return { ...field, type: 'text', default: given === undefined && required ? null : asText(given) };
  });
}

/** Why a push does not start a workflow, or undefined if it does. It throws `SlowPattern`. */
export function reasonNotToStart(
  { push, pullRequest, baseBranch, written }: WorkflowEvents,
  { branch, files }: { readonly branch: string; readonly files: readonly string[] | null },
): string | undefined {
  const because = (text: string): string => describeRemark({ ...written, text });
  const filter = isPullRequest(branch) ? pullRequest : push;
  if (!filter) return because(`its workflow runs only on ${written.text}`);
  if (filter.types && !filter.types.some((type) => ['opened', 'synchronize'].includes(type)))
    return because(`its workflow runs only when a pull request is ${filter.types.join(', ')}`);

  const tag = tagNameOf(branch);
  const [kind, other] = tag === undefined ? (['branches', 'tags'] as const) : (['tags', 'branches'] as const);
  const isFiltered = (key: typeof kind): boolean => (filter[key] ?? filter[`${key}-ignore`]) !== undefined;
  if (!isFiltered(kind) && isFiltered(other)) return because(`its workflow runs only on ${other}`);
  const name = isPullRequest(branch) ? baseBranch : (tag ?? branch);
  if (name !== undefined && !passes(filter, kind, [name]))
    return because(`its workflow's "${kind}" leave out ${name}`);
  if (tag !== undefined || files === null || passes(filter, 'paths', files)) return undefined;
  return because(`its workflow's "paths" leave out every changed file`);
}

function passes(filter: EventFilter, key: 'branches' | 'tags' | 'paths', names: readonly string[]): boolean {
  const patterns = filter[key] ?? filter[`${key}-ignore`];
  if (!patterns) return true;
  const rules = patterns.map((pattern) => ({
    isNegated: pattern.startsWith('!'),
    expression: toRegExp(pattern.replace(/^!/, '')),
  }));
  // The last pattern that matches decides.
  const matches = (name: string): boolean =>
    rules.findLast(({ expression }) => expression.test(name))?.isNegated === false;
  const isWanted = key in filter;
  return new PatternLimit(patterns.join(', ')).run(() => names.some((name) => matches(name) === isWanted));
}

const WILDCARDS: Readonly<Record<string, string>> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*' };

/** GitHub's patterns are not globs: `?` and `+` repeat the character before them. */
function toRegExp(pattern: string): RegExp {
  const parts = /(\*\*\/|\*\*?)[?+]?|(?:(\[(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w.])+\])|\\?(.))([?+]?)/gs;
  const source = pattern.replace(parts, (_, wildcard = '', range = '', character = '', repeat = '') => {
    const plain = (character as string).replace(/\W/, '\\$&');
    return WILDCARDS[wildcard as string] ?? `${range as string}${plain}${repeat as string}`;
  });
  try {
    return new RegExp(`^${source}$`, 's');
  } catch {
    // A range that runs backwards matches nothing.
    return /(?!)/;
  }
}
