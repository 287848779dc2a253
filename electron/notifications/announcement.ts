import { buildPath } from '../../main/client/client.ts';
import { buildLabel } from '../../main/model/build-label.ts';
import type { FarmEvent } from '../../main/model/events.ts';
import { policyOfView } from '../../main/model/policy.ts';
import { subjectInWords } from '../../main/model/problem.ts';
import { isFailure, isPass } from '../../main/model/result.ts';
import { shortRevision } from '../../main/model/source/revision.ts';
import type { BuildBrief, BuildsetView, BuildView } from '../../main/model/views/builds/build.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { ProblemView } from '../../main/model/views/results/problem.ts';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import type { NotificationKind } from '../bridge/channels.ts';
import type { Work } from './audience.ts';

export interface Announcement {
  readonly kind: NotificationKind;
  readonly title: string;
  readonly body: string;
  /** The worker that was lost. A summary counts only the first announcement about each worker. */
  readonly worker?: string;
  /** The screen that a click opens. */
  readonly path: string;
  /** The failed build whose step and tests are to be added to the body. */
  readonly failed?: BuildReference;
  /** Set if the announcement may concern only some users, as one about somebody else's branch does. */
  readonly work?: Work;
}

const LONGEST_BODY = 200;

/** How a summary counts each kind of announcement, with the most urgent kind first. */
const COUNTED: readonly [NotificationKind, one: string, many: string][] = [
  ['failed', 'build failed', 'builds failed'],
  ['culprit', 'culprit found', 'culprits found'],
  ['worker', 'worker lost', 'workers lost'],
  ['try', 'try finished', 'tries finished'],
  ['fixed', 'builder fixed', 'builders fixed'],
];

/** What to tell the user of an event, if anything, given the builders as they were before it. */
export function announcementOf(event: FarmEvent, builders: readonly BuilderView[]): Announcement | undefined {
  if (event.type === 'build') return ofBuild(event.build);
  if (event.type === 'buildset') return ofBuildset(event.buildset);
  if (event.type === 'culprit') return ofCulprit(event.problems);
  if (event.type === 'missing') return ofMissing(event.worker);
  if (event.type !== 'builder') return undefined;
  return ofFix(builders.find(({ name }) => name === event.builder.name)?.lastBuild, event.builder.lastBuild);
}

function ofBuild(build: BuildView): Announcement | undefined {
  const { builder, number, result, text, worker, repository, branch, blame } = build;
  const path = buildPath(build);
  if (result === 'retry')
    return {
      kind: 'worker',
      worker,
      title: `${buildLabel({ builder, number })} was cut short on ${worker}`,
      body: text,
      path,
    };
  if (policyOfView(build).notification !== 'failure' || result === null || !isFailure(result))
    return undefined;
  return {
    kind: 'failed',
    title: `${buildLabel({ builder, number })} failed`,
    body: '',
    path,
    failed: { builder, number },
    work: { builder, repository, branch, authors: blame, build: { builder, number } },
  };
}

function ofFix(before: BuildBrief | null | undefined, now: BuildBrief | null): Announcement | undefined {
  if (!before?.result || !now?.result || !isFailure(before.result) || !isPass(now.result)) return undefined;
  if (before.branch !== now.branch) return undefined;
  const { builder, repository, branch } = now;
  return { ...fixOf(now, before.number), work: { builder, repository, branch, authors: [] } };
}

/** `where` follows the title, as in " on topic". */
export function fixOf(passed: BuildReference, failedNumber: number, where = ''): Announcement {
  const body = `#${passed.number} passed, after #${failedNumber} failed.`;
  return { kind: 'fixed', title: `${passed.builder} is fixed${where}`, body, path: buildPath(passed) };
}

function ofBuildset(buildset: BuildsetView): Announcement | undefined {
  const { id, result, builds } = buildset;
  if (policyOfView(buildset).notification !== 'result' || result === null || result === 'cancelled')
    return undefined;
  const path = `/buildsets/${id}`;
  const failures = builds.filter((build) => build.result !== null && isFailure(build.result));
  const names = [...new Set((isPass(result) ? builds : failures).map(({ builder }) => builder))].join(', ');
  const title = `Your try ${isPass(result) ? 'passed' : 'failed'}`;
  return { kind: 'try', title, body: names && `On ${names}.`, path, failed: failures[0] };
}

function ofCulprit([first, ...others]: readonly ProblemView[]): Announcement | undefined {
  if (!first?.culprit) return undefined;
  const { revision, summary, who } = first.culprit;
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return {
    kind: 'culprit',
    title: `${shortRevision(revision)} broke ${first.builder}`,
    body: `${who.replace(/\s+<[^<>]*>$/, '')}: "${summary}" broke ${subjectInWords(first)}${more}.`,
    path: `/problems/${first.id}`,
    work: { builder: first.builder, branch: first.branch, authors: [who] },
  };
}

function ofMissing({ name, error }: WorkerView): Announcement {
  return {
    kind: 'worker',
    worker: name,
    title: `The worker ${name} is missing`,
    body: error ?? '',
    path: '/workers',
  };
}

/** Merges several announcements into one. A worker that takes three builds down with it counts once. */
export function summaryOf(burst: readonly [Announcement, ...Announcement[]]): Announcement {
  const all = burst.filter(
    (each) => each.worker === undefined || each === burst.find(({ worker }) => worker === each.worker),
  );
  if (all.length === 1) return burst[0];
  const groups = COUNTED.map(([kind, one, many]) => {
    const members = all.filter((each) => each.kind === kind);
    return { members, count: `${members.length} ${members.length === 1 ? one : many}` };
  }).filter(({ members }) => members.length > 0);
  const [first = burst[0], ...rest] = groups.flatMap(({ members }) => members);
  return {
    kind: first.kind,
    title: groups.map(({ count }) => count).join(', '),
    body: [`${first.title}: ${first.body}`, ...rest.map(({ title }) => title)].join(' · '),
    path: '/',
  };
}

/** Makes a text into one short line. Linux's notification servers read it as markup. */
export function asBody(text: string, platform: NodeJS.Platform): string {
  const characters = Array.from(text.replace(/\s+/g, ' ').trim());
  const body = characters.slice(0, LONGEST_BODY).join('') + (characters.length > LONGEST_BODY ? '…' : '');
  if (platform !== 'linux') return body;
  return body.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}
