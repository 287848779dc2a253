import type { Submission } from './buildset.ts';
import type { Properties } from './farm.ts';
import { isPullRequest } from './source/pull-request.ts';
import { isTag } from './source/tag.ts';

export const buildKinds = ['branch', 'tag', 'pullRequest', 'try', 'bisection', 'run'] as const;
export type BuildKind = (typeof buildKinds)[number];

/** A source is untrusted if it comes from somebody who may not see the farm's secrets. */
export type Trust = 'trusted' | 'untrusted';

/** The two facts about a build set, or one of its builds, from which its policy follows. */
export interface Classified {
  readonly kind: BuildKind;
  readonly trust: Trust;
}

/** Where on a worker untrusted builds have their folders. */
const UNTRUSTED_FOLDER = '.untrusted';

/** What a build may do, and what it counts for. */
export interface Policy {
  /** Names such a build in a sentence, as in "a try has no side effects". */
  readonly label: string;
  /** The properties by which a step can tell that it is in such a build. */
  readonly properties: Properties;

  readonly getsSecrets: boolean;
  /** Whether a pipeline's build gets the secrets that are granted to the branch or tag that it names. */
  readonly matchesGrants: boolean;
  /** True if the build is kept to its own folder, to workers with `allowUntrusted`, and off the master's machine. */
  readonly isConfined: boolean;
  /** False skips the steps that are marked `sideEffects`. */
  readonly runsSideEffects: boolean;
  /** False also skips triggers, commands on the master, and whatever else reaches beyond the build. */
  readonly actsOutside: boolean;
  /** The parent of the builder's folder on a worker. It keeps the files of this kind of build from other kinds. */
  readonly folder: string;
  /** What a checkout with `mode: update` does. */
  readonly updateMode: 'update' | 'copy' | 'clobber';
  /** True if exactly the revisions that the farm chose are built, even if no branch holds them any more. */
  readonly hasFixedRevisions: boolean;

  /** Whether a request may be merged with other requests into one build. */
  readonly merges: boolean;
  /** True if the build waits behind all other work, for as long as it holds no worker. */
  readonly isBackground: boolean;
  readonly canBeRebuilt: boolean;
  /** Whether the build is queued again when its worker is lost. */
  readonly isRetried: boolean;
  /** Whether a request may reuse the result of an earlier build with the same `inputs`. */
  readonly reusesResults: boolean;
  /** Whether dependent schedulers are told when the build set finishes, and so may go on to a release. */
  readonly startsDependents: boolean;

  /** Whether the build is listed among its builder's results, in the grid, feeds and trends. */
  readonly countsForStatus: boolean;
  /**
   * Whether the verdict counts for the builder, and for each branch that has the commit. If not, it counts only for the
   * build's own ref.
   */
  readonly countsForBranches: boolean;
  /** Whether a builder that does not run for a commit keeps its verdict on an earlier commit of the same ref. */
  readonly inheritsVerdicts: boolean;
  /** Whether the build opens and resolves problems. */
  readonly countsForProblems: boolean;
  /**
   * True if failures get problems only so that they can be bisected. The farm neither lists nor reports such problems.
   */
  readonly hasUnlistedProblems: boolean;
  /** Whether the build can show that a test is flaky, or guide a bisection. */
  readonly isEvidence: boolean;
  /** Whether the build appears in a test's history. With `ifRepeat`, only if the previous build had the same revision. */
  readonly inTestHistory: 'always' | 'ifRepeat' | 'never';
  /** What the build's failures are compared with: earlier builds of its branch, or builds without the proposed change. */
  readonly baseline: 'branch' | 'without the patch' | 'without the pull request';
  /** Whether reporters are told of the build. Each reporter then applies its own filter. */
  readonly isReported: boolean;
  /** The option that a reporter must turn on to report this kind of build. */
  readonly reporterOption: 'tries' | 'pullRequests' | null;
  /** The text in brackets after the build's number in a report's headline. */
  readonly headlineNote: string | null;
  /** False if its revision exists only in the farm, or is not one that a forge waits to hear about. */
  readonly setsCommitStatus: boolean;
  /** Whether the authors of its changes get mail. A stranger's commit can name anyone as its author. */
  readonly mailsAuthors: boolean;
  /** What the desktop app announces: each build that fails, or the result of the whole build set. */
  readonly notification: 'failure' | 'result' | null;
  /** Whether it is one of the builds of the ref that it names, to be listed and compared with the others. */
  readonly belongsToRef: boolean;
  /** Retention's `maxCount` is counted within each group, so that no kind pushes out the history of another. */
  readonly retentionGroup: string;
}

const BRANCH: Policy = {
  label: 'a build of a branch',
  properties: {},
  getsSecrets: true,
  matchesGrants: true,
  isConfined: false,
  runsSideEffects: true,
  actsOutside: true,
  folder: '',
  updateMode: 'update',
  hasFixedRevisions: false,
  merges: true,
  isBackground: false,
  canBeRebuilt: true,
  isRetried: true,
  reusesResults: true,
  startsDependents: true,
  countsForStatus: true,
  countsForBranches: true,
  inheritsVerdicts: true,
  countsForProblems: true,
  hasUnlistedProblems: false,
  isEvidence: true,
  inTestHistory: 'always',
  baseline: 'branch',
  isReported: true,
  reporterOption: null,
  headlineNote: null,
  setsCommitStatus: true,
  mailsAuthors: true,
  notification: 'failure',
  belongsToRef: true,
  retentionGroup: 'branch',
};

/** Code that nobody has accepted yet says nothing about the project, and must not deploy. */
const PROPOSAL: Policy = {
  ...BRANCH,
  matchesGrants: false,
  runsSideEffects: false,
  countsForStatus: false,
  countsForBranches: false,
  countsForProblems: false,
  isEvidence: false,
  inTestHistory: 'never',
};

const TRY: Policy = {
  ...PROPOSAL,
  label: 'a try',
  baseline: 'without the patch',
  properties: { try: true },
  folder: '.try',
  updateMode: 'copy',
  merges: false,
  startsDependents: false,
  reporterOption: 'tries',
  headlineNote: 'try',
  setsCommitStatus: false,
  notification: 'result',
  belongsToRef: false,
  retentionGroup: 'try',
};

const TRUSTED: Record<BuildKind, Policy> = {
  branch: BRANCH,
  // A tag's failure opens no problem, since a tag gets no later commit that could resolve one.
  tag: {
    ...BRANCH,
    label: 'a build of a tag',
    countsForBranches: false,
    inheritsVerdicts: false,
    countsForProblems: false,
    retentionGroup: 'tag',
  },
  pullRequest: {
    ...PROPOSAL,
    label: 'a pull request',
    hasUnlistedProblems: true,
    baseline: 'without the pull request',
    reporterOption: 'pullRequests',
    notification: null,
    retentionGroup: 'pullRequest',
  },
  try: TRY,
  bisection: {
    ...BRANCH,
    label: 'a bisection',
    properties: { bisect: true },
    runsSideEffects: false,
    actsOutside: false,
    folder: '.bisect',
    updateMode: 'copy',
    hasFixedRevisions: true,
    merges: false,
    isBackground: true,
    canBeRebuilt: false,
    reusesResults: false,
    countsForStatus: false,
    countsForBranches: false,
    countsForProblems: false,
    inTestHistory: 'ifRepeat',
    isReported: false,
    setsCommitStatus: false,
    notification: null,
    belongsToRef: false,
    retentionGroup: 'bisection',
  },
  // A run needs no report, since somebody watches it at a terminal. It is never repeated, since its command must not
  // run twice.
  run: {
    ...TRY,
    label: 'a run',
    folder: '.run',
    canBeRebuilt: false,
    isRetried: false,
    isReported: false,
    notification: null,
    retentionGroup: 'run',
  },
};

/** The one place where kind and trust have consequences. Other code asks the policy, and never the kind. */
export function policyOf({ kind, trust }: Classified): Policy {
  const policy = TRUSTED[kind];
  if (trust === 'trusted') return policy;
  return {
    ...policy,
    label: policy.runsSideEffects ? 'an untrusted build' : policy.label,
    properties: { ...policy.properties, untrusted: true },
    getsSecrets: false,
    matchesGrants: false,
    isConfined: true,
    runsSideEffects: false,
    folder: UNTRUSTED_FOLDER,
    updateMode: 'clobber',
    countsForProblems: false,
    isEvidence: false,
    mailsAuthors: false,
  };
}

/** Who may have written what outlives a build, such as a cache. The most trusted comes first. */
export const trustLevels = ['default', 'branch', 'untrusted'] as const;
export type TrustLevel = (typeof trustLevels)[number];

/** The default branch, tags and the owner's tries have the highest level, and other trusted builds the next. */
export function trustLevelOf(
  { kind, trust }: Classified,
  { isOfDefaultBranch, isOwnersTry }: { isOfDefaultBranch: boolean; isOwnersTry: boolean },
): TrustLevel {
  if (trust === 'untrusted') return 'untrusted';
  const isHighest = {
    branch: isOfDefaultBranch,
    bisection: isOfDefaultBranch,
    run: isOwnersTry,
    tag: true,
    try: isOwnersTry,
    pullRequest: false,
  };
  return isHighest[kind] ? 'default' : 'branch';
}

/** The trust levels whose caches and results a build may use: its own level first, and then the more trusted levels. */
export function levelsServing(level: TrustLevel): TrustLevel[] {
  return trustLevels.slice(0, trustLevels.indexOf(level) + 1).reverse();
}

/** The public fields in which a view or a report gives the kind and trust of a build or a build set. */
interface PublicFlags {
  readonly branch: string | null;
  readonly try?: boolean;
  readonly bisect?: boolean;
  readonly run?: boolean;
  /** A view that lacks this field is taken to be untrusted. */
  readonly untrusted?: boolean;
}

/**
 * The policy of a build or a build set that is known only by a view or a report. It reads fields that every
 * release has, since a report may have waited in the outbox through an upgrade, and a remote master may be older.
 */
export function policyOfView({ branch, try: isTry, bisect, run, untrusted = true }: PublicFlags): Policy {
  const kind = run ? 'run' : isTry ? 'try' : bisect ? 'bisection' : kindOf({ branch });
  return policyOf({ kind, trust: untrusted ? 'untrusted' : 'trusted' });
}

/**
 * The flags by which the API shows a kind. A run also has `try`, so that a client that predates runs does not count it.
 */
export function flagsOf({ kind }: Pick<Classified, 'kind'>): { try: boolean; run?: boolean } {
  return kind === 'run' ? { try: true, run: true } : { try: kind === 'try' };
}

/** The source decides the kind, whoever asked for it. So rebuilds and children have the kind of their original. */
export function kindOf({
  branch,
  patch = null,
  commitRange = null,
  run,
}: Pick<Submission, 'branch' | 'patch' | 'commitRange' | 'run'>): BuildKind {
  if (run) return 'run';
  if (patch !== null) return 'try';
  if (commitRange !== null) return 'bisection';
  if (isTag(branch)) return 'tag';
  return isPullRequest(branch) ? 'pullRequest' : 'branch';
}
