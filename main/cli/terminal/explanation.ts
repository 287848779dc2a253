import { styleText } from 'node:util';
import { buildParams, type Client } from '../../client/client.ts';
import { buildLabel } from '../../model/build-label.ts';
import { placeInWords } from '../../model/findings.ts';
import { subjectInWords } from '../../model/problem.ts';
import { isPullRequest } from '../../model/source/pull-request.ts';
import { isFailure, type Result } from '../../model/result.ts';
import { shortRevision } from '../../model/source/revision.ts';
import type { BuildReference } from '../../model/views/fields.ts';
import type {
  CommitView,
  ExplanationView,
  FailureView,
  ProblemView,
} from '../../model/views/results/problem.ts';
import { plain } from './output.ts';

const LISTED_SUSPECTS = 3;

/** Fetches an explanation for each of these builds that has failed. */
export function fetchExplanations(
  client: Client,
  builds: readonly (BuildReference & { result: Result | null })[],
): Promise<ExplanationView[]> {
  const failed = builds.filter(({ result }) => result !== null && isFailure(result));
  return Promise.all(
    failed.map((build) =>
      client.get('/builders/:name/builds/:number/explanation', { params: buildParams(build) }),
    ),
  );
}

export function explanationText({ builder, number, text, failures, failureCount }: ExplanationView): string {
  const unlisted = failureCount - failures.length;
  // Neighbouring failures often share a cause, which is printed only after the last of them.
  const causes = failures.map(({ problem }) => (problem ? causeLines(problem).join('\n') : ''));
  const lines = failures.flatMap((failure, index) => [
    ...failureLines(failure),
    ...(causes[index] && causes[index] !== causes[index + 1] ? [causes[index]] : []),
  ]);
  return [
    styleText('bold', `Why ${buildLabel({ builder, number })} failed`),
    ...(failures.length > 0 ? lines : [`  ${plain(text)}`]),
    ...(unlisted > 0 ? [`  and ${unlisted} more: see "headrace tests ${builder} ${number}"`] : []),
  ].join('\n');
}

function failureLines(failure: FailureView): string[] {
  const { standing, detail, lines, message } = failure;
  const verdict = standing === 'unknown' ? detail : `${standing}: ${detail}`;
  return [
    `  ${styleText('red', plain(subjectInWords(failure)))}  ${verdict}`.trimEnd(),
    ...(failure.file ? [`    at ${styleText('bold', plain(placeInWords(failure)))}`] : []),
    ...(lines.length > 0 ? lines : [message])
      .filter(Boolean)
      .map((line) => `    | ${plain(line.replaceAll('\t', '  '))}`),
  ];
}

function causeLines(problem: ProblemView): string[] {
  const { id, builder, branch, culprit, suspects, suspectCount, bisection, canBisect } = problem;
  const where = bisection && bisection.builder !== builder ? ` on ${plain(bisection.builder)}` : '';
  if (culprit) return [`  Culprit: ${commitInWords(culprit)}${where && `, found${where}`}`];
  const more = suspectCount - LISTED_SUSPECTS;
  return [
    ...suspects.slice(0, LISTED_SUSPECTS).map((commit) => `  Suspect: ${commitInWords(commit)}`),
    ...(more > 0 ? [`  and ${more} more`] : []),
    ...(bisection ? [`  Bisection${where}: ${bisection.state}. ${plain(bisection.note)}`] : []),
    // "headrace problems" does not list the problems of pull requests, so the id is shown only here.
    ...(canBisect && isPullRequest(branch) ? [`  To find the culprit: headrace bisect ${id}`] : []),
  ];
}

export function commitInWords({ revision, summary, who }: CommitView): string {
  return plain(`${shortRevision(revision)} ${summary} (${who})`);
}
