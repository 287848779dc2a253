import { z } from 'zod';
import { buildParams } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { buildState } from '../../../model/build-state.ts';
import type { ExplanationView } from '../../../model/views/results/problem.ts';
import { explanationText } from '../../terminal/explanation.ts';
import { plain } from '../../terminal/output.ts';
import { buildFields, defineTool } from '../tool.ts';

export const explain = defineTool({
  description:
    'Says why a build failed: its failed tests or steps, each with its message and its place in the repository, ' +
    'whether the failure is new, known or flaky, and the commit to blame. Use it before "log".',
  input: z.strictObject(buildFields),
  isReadOnly: true,
  async run(client, build) {
    const explanation = await client.get('/builders/:name/builds/:number/explanation', {
      params: buildParams(build),
    });
    const { result, failureCount } = explanation;
    if (failureCount > 0 || result === 'failure' || result === 'exception') return failureText(explanation);
    return `${buildLabel(build)}: ${buildState(explanation)}. Nothing has failed.`;
  },
});

/** An explanation, with the place in the log from which to read on. */
export function failureText(explanation: ExplanationView): string {
  const [first] = explanation.failures;
  if (!first) return explanationText(explanation);
  const line = first.row === null ? '' : `, from line ${first.row + 1}`;
  return `${explanationText(explanation)}\n  More is in the log of the step "${plain(first.step)}"${line}.`;
}
