import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Linter } from '../parsers/python-linters.ts';
import type { Step, StepOutcome } from '../sdk/step.ts';
import { MAX_MESSAGE_LENGTH, MessageLog } from './message-log.ts';
import { planShell, type ShellOptions } from './shell.ts';

interface LintRules {
  /** Each count becomes the property `<tool>-<kind>`. */
  readonly tool: string;
  readonly linter: Linter;
  /** True if this exit status may only mean that the tool found something, rather than that it could not run. */
  isComplaining(exitCode: number): boolean;
}

/** Runs a linter. Its errors give `failure`, and its other messages `warnings`. */
export async function lint(step: Step<ShellOptions>, rules: LintRules): Promise<StepOutcome> {
  const { tool, linter } = rules;
  const logs = new Map(linter.kinds.map((kind) => [kind, new MessageLog()]));
  const found = { error: 0, warning: 0 };
  step.observe(
    ({ text, row }) => {
      const complaint = linter.read(text);
      if (!complaint) return;
      found[complaint.severity === 'error' ? 'error' : 'warning'] += 1;
      logs.get(complaint.kind)?.add(text);
      step.addDiagnostic({ ...complaint, row });
    },
    { maxLength: MAX_MESSAGE_LENGTH },
  );
  const outcome = await step.run(planShell(step));

  for (const [kind, log] of logs) {
    step.setProperty(`${tool}-${kind}`, log.count);
    log.attach(step, kind);
    // Compressing a log of up to 1 MiB takes a while, so the event loop gets a turn after each.
    if (log.count > 0) await nextTurn();
  }
  const total = found.error + found.warning;
  step.setProperty(`${tool}-total`, total);
  const counts = [...logs].flatMap(([kind, { count }]) => (count > 0 ? `${kind}=${count}` : [])).join(' ');
  const { exitCode } = outcome;
  if (total === 0) return outcome;
  if (outcome.result === 'failure' && (exitCode === null || !rules.isComplaining(exitCode)))
    return { result: 'failure', text: `${counts}; ${outcome.text}` };
  return { result: found.error > 0 ? 'failure' : 'warnings', text: counts };
}
