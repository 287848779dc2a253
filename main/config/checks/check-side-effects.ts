import { sliced } from '../../concurrency/sliced.ts';
import type { StepDefinition } from '../../model/farm.ts';
import { leadingToSideEffects } from '../../planner/side-effects.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Issue } from '../reading/reader.ts';
import { pathOf } from './check-farm.ts';

const MAX_WARNINGS = 100;

/** Warns of each step that has side effects, or triggers them, and can run in a build that has already failed. */
export async function checkSideEffects({ farm }: Configuration): Promise<Issue[]> {
  const warnings: Issue[] = [];
  const { schedulers } = leadingToSideEffects(farm);
  // The builders of a matrix have the same steps.
  const entries = new Map([...farm.builders.values()].map((each) => [each.group ?? each.name, each]));
  for (const builder of entries.values()) {
    let canFail: StepDefinition | undefined;
    let doesNotHalt: StepDefinition | undefined;
    for await (const [index, step] of sliced(builder.steps.entries())) {
      if (step.doStepIf === false) continue;
      const earlier = step.alwaysRun ? canFail : doesNotHalt;
      const effect = earlier && effectOf(step, schedulers);
      if (effect) {
        const message = `"${step.name}" ${effect}, and runs even if "${earlier.name}" fails. ${remedy(earlier, step)}`;
        warnings.push({ path: [...pathOf(builder), 'steps', index], message });
        if (warnings.length === MAX_WARNINGS) return warnings;
      }
      if (!failsBuild(step)) continue;
      canFail = step;
      if (!step.haltOnFailure || step.flunkOnWarnings) doesNotHalt = step;
    }
  }
  return warnings;
}

function effectOf(step: StepDefinition, withSideEffects: ReadonlySet<string>): string | undefined {
  if (step.sideEffects) return 'has side effects';
  const scheduler = step.triggers.find((name) => withSideEffects.has(name));
  return scheduler && `triggers side effects through "${scheduler}"`;
}

/** A trigger that does not wait never learns of a failure. */
function failsBuild({ triggers, awaits, flunkOnFailure, flunkOnWarnings }: StepDefinition): boolean {
  if (triggers.length > 0 && awaits.length === 0) return false;
  return flunkOnFailure || flunkOnWarnings;
}

function remedy(earlier: StepDefinition, step: StepDefinition): string {
  if (step.alwaysRun) return 'Remove its "alwaysRun"';
  if (!earlier.haltOnFailure) return `Give "${earlier.name}" the option "haltOnFailure: true"`;
  return `"flunkOnWarnings" never halts a build, so move "${step.name}" to a builder of a dependent scheduler`;
}
