import { countsInWords, type Diagnostic } from '../model/findings.ts';
import type { Result } from '../model/result.ts';
import { shortRevision } from '../model/source/revision.ts';
import {
  type CommitNotice,
  type Culprit,
  type FailedTest,
  type FinishedBuild,
  headlineOf,
  linkOf,
  type MissingWorker,
  oneLine,
  type Report,
  type ReportedCommit,
  type StartedBuild,
} from '../sdk/report.ts';
import { inWords } from '../text/durations.ts';

export type Tone = 'good' | 'caution' | 'bad' | 'neutral';

export interface Item {
  readonly text: string;
  /** A second line about the item, which may be empty. */
  readonly detail: string;
}

export type Section =
  | { readonly kind: 'list'; readonly title: string; readonly items: readonly Item[]; readonly total: number }
  | { readonly kind: 'log'; readonly title: string; readonly lines: readonly string[]; readonly url: string };

/** What a report says to people, for each medium to lay out. Every string is one line of plain text. */
export interface Digest {
  readonly headline: string;
  readonly url: string;
  readonly tone: Tone;
  /** A sentence below the headline, which may be empty. */
  readonly summary: string;
  readonly facts: readonly (readonly [label: string, value: string])[];
  readonly sections: readonly Section[];
}

type Body = Omit<Digest, 'headline' | 'url'>;

const TONES: Record<Result, Tone> = {
  skipped: 'neutral',
  success: 'good',
  warnings: 'caution',
  failure: 'bad',
  exception: 'bad',
  retry: 'caution',
  cancelled: 'neutral',
};

export function digestOf(report: Report): Digest {
  return { headline: headlineOf(report), url: linkOf(report), ...bodyOf(report) };
}

function bodyOf(report: Report): Body {
  switch (report.kind) {
    case 'started':
    case 'checkedOut':
      return {
        tone: 'neutral',
        summary: '',
        facts: factsOf(report.build),
        sections: changesOf(report.build),
      };
    case 'finished':
      return aboutFinished(report.build);
    case 'culprit':
      return aboutCulprit(report.culprit);
    case 'missing':
      return aboutMissing(report.worker);
    case 'commit':
      return aboutCommit(report.commit);
    case 'test': {
      const summary = `Reports about ${oneLine(report.farm.name)} will arrive like this one.`;
      return { tone: 'good', summary, facts: [], sections: [] };
    }
  }
}

function aboutFinished(build: FinishedBuild): Body {
  const { failedStep: step, failedTests, tests } = build;
  const took = inWords(Date.parse(build.finishedAt) - Date.parse(build.startedAt));
  const tail: Section[] = step?.tail.length
    ? [{ kind: 'log', title: `Last lines of ${step.name}`, lines: step.tail, url: step.url }]
    : [];
  return {
    tone: TONES[build.result],
    summary: oneLine(build.text),
    facts: [...given({ Tests: countsInWords(tests) }), ...factsOf(build), ['Took', took]],
    sections: [
      ...listOf('Failed tests', failedTests.map(testItem), tests.failed),
      ...listOf('Errors', step?.errors.map(errorItem) ?? []),
      ...tail,
      ...changesOf(build),
    ],
  };
}

function aboutCulprit({ revision, who, summary, broken, brokenCount }: Culprit): Body {
  const items = broken.map(({ name, message }) => ({ text: oneLine(name), detail: firstLine(message) }));
  return {
    tone: 'bad',
    summary: 'Bisection found the commit, and confirmed it by building it and its parent again.',
    facts: given({ Commit: `${abbreviated(revision)} ${summary}`, Author: who }),
    sections: listOf('What it broke', items, brokenCount),
  };
}

function aboutCommit({ result, text, blame = [] }: CommitNotice): Body {
  const tone = result === null ? 'neutral' : TONES[result];
  return { tone, summary: oneLine(text), facts: given({ Author: blame.join(', ') }), sections: [] };
}

function aboutMissing({ error }: MissingWorker): Body {
  const summary = 'Builds that need it wait. Headrace keeps trying, and will not report this absence again.';
  return { tone: 'caution', summary, facts: given({ Cause: error }), sections: [] };
}

function factsOf({ revision, reason, worker }: StartedBuild): Digest['facts'] {
  return given({ Revision: abbreviated(revision), Reason: reason, Worker: worker });
}

function given(facts: Record<string, string>): Digest['facts'] {
  return Object.entries(facts).flatMap(([label, value]) => (value ? [[label, oneLine(value)] as const] : []));
}

function changesOf({ changes, changeCount }: StartedBuild): Section[] {
  return listOf('Changes', changes.toReversed().map(changeItem), changeCount);
}

function listOf(title: string, items: Item[], total = items.length): Section[] {
  return items.length > 0 ? [{ kind: 'list', title, items, total }] : [];
}

function testItem({ suite, name, message }: FailedTest): Item {
  return { text: oneLine(suite ? `${suite} › ${name}` : name), detail: firstLine(message) };
}

function errorItem({ file, line, message }: Diagnostic): Item {
  return { text: firstLine(message), detail: oneLine([file, line].filter(Boolean).join(':')) };
}

function changeItem({ who, revision, comments }: ReportedCommit): Item {
  const author = oneLine(who).replace(/ <[^<>]*>$/, '');
  return {
    text: firstLine(comments) || '(no message)',
    detail: [author, abbreviated(revision)].filter(Boolean).join(', '),
  };
}

function abbreviated(revision: string | null): string {
  return shortRevision(oneLine(revision ?? ''));
}

function firstLine(text: string): string {
  return oneLine(text.trim().split('\n', 1)[0] ?? '');
}
