import type { PushPlanView } from '../../model/views/starting/push-plan.ts';
import { tagNameOf } from '../../model/source/tag.ts';
import { plain, table } from './output.ts';

/** The builders that a push would run, stage by stage, and why the others would not run. */
export function pushPlanText({ branch, builders, errors, differences }: PushPlanView): string {
  const stages = new Map<string, number>();
  const running = builders
    .filter(({ runs }) => runs)
    .map(({ name, needs, reason }) => {
      const stage = 1 + Math.max(0, ...needs.map((need) => stages.get(need) ?? 0));
      stages.set(name, stage);
      return { stage, row: [String(stage), plain(name), plain(needs.join(', ')), plain(reason)] };
    })
    .sort((one, other) => one.stage - other.stage);
  const others = builders.flatMap(({ name, runs, reason }) => (runs ? [] : [[plain(name), plain(reason)]]));
  const remarks = differences.map(({ file, line, text }) => [plain(`${file}:${line}`), plain(text)]);

  const tag = tagNameOf(branch);
  const push = plain(tag === undefined ? `A push to ${branch}` : `A push of the tag ${tag}`);
  if (errors.length > 0) return `${push} would fail, since its pipeline has errors.`;
  const rows = running.map(({ row }) => row);
  return [
    rows.length > 0 ? `${push} would build:` : `${push} would build nothing.`,
    table(['stage', 'builder', 'needs', ''], rows, ''),
    table(['not built', 'why'], others, ''),
    table(['where', 'what cannot work here'], remarks, ''),
  ]
    .filter(Boolean)
    .join('\n\n');
}
