import { escapeXml } from '../../api/status/xml.ts';
import { shortRevision } from '../../model/source/revision.ts';
import type { FinishedBuild } from '../../sdk/report.ts';

function list(heading: string, items: string[], total: number): string {
  if (total === 0) return '';
  const shown = total > items.length ? [...items, `and ${total - items.length} more`] : items;
  return `<p>${heading}:</p><ul>${shown.map((item) => `<li>${escapeXml(item)}</li>`).join('')}</ul>`;
}

/** As HTML: what failed, on which source, and the end of the failed step's output. */
export function explainFailure(build: FinishedBuild): string {
  const { text, branch, revision, worker, reason, failedTests, changes, failedStep } = build;
  const source = [branch, revision && shortRevision(revision)].filter(Boolean).join(' at ');
  return [
    `<p><strong>${escapeXml(text)}</strong></p>`,
    `<p>${escapeXml(`Built ${source && `${source} `}on ${worker}: ${reason}`)}</p>`,
    list(
      'Failed tests',
      failedTests.map(({ suite, name }) => [suite, name].filter(Boolean).join(' › ')),
      build.tests.failed,
    ),
    list(
      'Changes',
      changes.map(({ who, comments }) => `${comments.trim().split('\n', 1).join()} (${who})`),
      build.changeCount,
    ),
    failedStep?.tail.length ? `<pre>${escapeXml(failedStep.tail.join('\n'))}</pre>` : '',
  ].join('');
}
