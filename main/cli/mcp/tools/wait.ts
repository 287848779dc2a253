import { z } from 'zod';
import type { Client } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import type { BuildsetView, PlannedBuild } from '../../../model/views/builds/build.ts';
import { coveragesText, fetchCoverages } from '../../terminal/coverage.ts';
import { fetchExplanations } from '../../terminal/explanation.ts';
import { plain } from '../../terminal/output.ts';
import { askUntil, secondsField } from '../ask-until.ts';
import { defineTool } from '../tool.ts';
import { failureText } from './explain.ts';

/** Clients commonly give up on a call after a minute. */
const USUAL_SECONDS = 45;

export const wait = defineTool({
  description:
    'Waits for a build set to finish, for a limited time. It gives the result of each builder, why each failed build ' +
    'failed, and the changed lines that no test ran. If the time runs out it says what is still going on: call it again.',
  input: z.strictObject({
    buildset: z.int().min(1).describe('The id that "try" or "rebuild" gave.'),
    seconds: secondsField.default(USUAL_SECONDS).describe('The longest to wait. 0 only looks.'),
  }),
  isReadOnly: true,
  async run(client, { buildset: id, seconds }, cancelled) {
    const set = await askUntil(client, seconds, cancelled, {
      ask: (signal) => client.get('/buildsets/:id', { params: { id }, signal }),
      isFinal: ({ result }) => result !== null,
    });
    const waits = await waitsOf(client, set);
    const headline = `Build set ${id}: ${set.result ?? 'not finished. Call "wait" again.'}`;
    return [
      [headline, ...set.plan.map((planned) => `  ${plannedLine(planned, waits)}`)].join('\n'),
      ...(await fetchExplanations(client, set.builds)).map(failureText),
      set.result && coveragesText(await fetchCoverages(client, set)),
    ]
      .filter(Boolean)
      .join('\n\n');
  },
});

/** What each queued request waits for, by its id. */
async function waitsOf(client: Client, { plan }: BuildsetView): Promise<Map<number, string>> {
  if (!plan.some(({ state }) => state === 'queued')) return new Map();
  const { items } = await client.get('/queue', { query: { limit: 1000 } });
  return new Map(items.map(({ id, waitsFor }) => [id, waitsFor.join('; ')]));
}

function plannedLine(planned: PlannedBuild, waits: ReadonlyMap<number, string>): string {
  const { builder, build, reusedFrom, request, result, text } = planned;
  const state = planned.stopping ? 'stopping' : planned.state;
  const detail = reusedFrom ? `reused from ${buildLabel(reusedFrom)}` : (waits.get(request) ?? text);
  return `${build ? buildLabel(build) : builder}: ${result ?? state}${detail && ` (${plain(detail)})`}`;
}
